{# Rows of `grp`, `w` and `vals`: the columns' values as a list of `type`, which is 'double' or 'varchar'. #}
{% macro column_values(relation, columns, weight, by, type) -%}
    with popsmith_listed as (
        {{ popsmith.weighted_rows(
            relation, weight, by, more={'vals': ['[', {'names': columns, 'each': '@::' ~ type}, ']']}
        ) }}
    )

    {%- if type == 'double' %}

    select grp, w, list_transform(vals, lambda val: nullif(val, 'nan'::double)) as vals
    from popsmith_listed
    where {{ popsmith.refuse(
        'select ' ~ popsmith.column_name(columns, 'place') ~ ' from '
        ~ '(select unnest(vals) as val, generate_subscripts(vals, 1) as place from popsmith_listed) where isinf(val)',
        ['In ', relation if popsmith.is_parameter(relation) else relation | string, ', these columns hold infinity'],
        'Replace those values with a number or NULL.'
    ) }}
    {%- else %}

    select * from popsmith_listed
    {%- endif %}
{%- endmacro %}
