{# Checks an argument in SQL, so that warehouse functions do too. `condition` is on each `given` of `values`. #}
{% macro refuse_bad_argument(name, values, condition, wanted) -%}
    {{ popsmith.refuse(
        'select given from (select unnest(' ~ popsmith.literal(values) ~ ') as given) '
        ~ 'where not coalesce(' ~ condition ~ ', false)',
        '`' ~ name ~ '` cannot be', 'Give ' ~ wanted ~ '.'
    ) }}
{%- endmacro %}
