{# A sum of doubles that is the same in any row order. Slower than exact_sum, but precise at any scale. #}
{% macro ordered_sum(value) -%}
    list_aggregate(list_sort(list(({{ value }})::double)), 'fsum')
{%- endmacro %}
