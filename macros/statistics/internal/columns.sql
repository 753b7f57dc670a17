{# SQL for the name at a place, from 1, in the argument `columns`. #}
{% macro column_name(columns, place) -%}
    list_extract({{ popsmith.literal([columns] if columns is string else columns) }}, {{ place }})
{%- endmacro %}


{# Rows of `grp`, `w` and `vals`: the columns' values as a list of `type`, which is 'double' or 'varchar'. #}
{% macro column_values(relation, columns, weight, by, type, more={}) -%}
    {%- set each = '@::double' if type == 'double' else popsmith.without_nan('@') ~ '::varchar' -%}
    with popsmith_listed as (
        {{ popsmith.weighted_rows(
            relation, weight, by, more=dict(more, vals='[' ~ popsmith.spliced_names(columns, each) ~ ']'), reads=columns
        ) }}
    )

    {%- if type == 'double' %}

    select * replace (list_transform(vals, lambda val: nullif(val, 'nan'::double)) as vals)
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


{# Rows of `x`, `y` and `w` for every ordered pair of columns. `grp` holds `own`, the group, and both places. #}
{% macro column_pairs(relation, columns, weight, by, type) -%}
    select {'own': grp, 'of_x': of_x, 'of_y': of_y} as grp, vals[of_x] as x, vals[of_y] as y, w
    from (
        select *, generate_subscripts(vals, 1) as of_y
        from (
            select *, generate_subscripts(vals, 1) as of_x
            from ({{ popsmith.column_values(relation, columns, weight, by, type) }})
        )
    )
{%- endmacro %}


{#
    Rows of `x` and `w` for each of the columns, with `grp` holding `own`, the group, and the column's
    `place`. With `weights`, each survey row appears once for every weight of its household.
#}
{% macro zone_values(relation, columns, weight, by, weights, household_id, type) -%}
    {%- if weights is none and household_id is not none -%}
        {%- do exceptions.raise_compiler_error('`household_id` has no effect without `weights`. Remove it.') -%}
    {%- endif -%}
    {%- if weights is not none -%}
    {%- if household_id is none -%}
        {%- do exceptions.raise_compiler_error('`weights` needs `household_id`, the column that joins them.') -%}
    {%- endif -%}
    {%- set weight, own = weight or 'real_weight', popsmith.as_list(columns) -%}
    with popsmith_weighted_survey as (
        select
            {{ popsmith.identifiers(own, 'survey') }}
            {{ popsmith.identifiers(popsmith.as_list(by) | reject('in', own) | list, 'weights') }}
            weights.{{ popsmith.identifier(weight) }}
        from {{ relation }} as survey
        inner join {{ weights }} as weights
            on survey.{{ popsmith.identifier(household_id) }} = weights.source_household_id
    )
    {%- set relation = 'popsmith_weighted_survey' %}
    {% endif %}
    select {'own': grp, 'place': generate_subscripts(vals, 1)} as grp, unnest(vals) as x, w
    from ({{ popsmith.column_values(relation, columns, weight, by, type) }})
{%- endmacro %}
