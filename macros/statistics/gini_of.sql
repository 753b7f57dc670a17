{# An aggregate over `distribution`: the mean absolute difference over twice the mean. #}
{% macro gini_of() -%}
    {{ popsmith.precise_sum('x * share * (2 * cumulative - share - 1)') }}
    / nullif({{ popsmith.precise_sum('x * share') }}, 0)
{%- endmacro %}
