{# A sum to nine decimals that is the same in any row order, which a sum of doubles is not. #}
{% macro exact_sum(value) -%}
    sum(({{ value }})::decimal(38, 9))::double
{%- endmacro %}
