{# `relation` has target and achieved. #}
{% macro cell_measures(relation) -%}
    select
        *,
        achieved - target as error,
        abs(achieved - target) as absolute_error,
        (achieved - target) / nullif(abs(target), 0) as relative_error
    from {{ relation }}
{%- endmacro %}
