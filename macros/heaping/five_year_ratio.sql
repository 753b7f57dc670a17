{# SQL for the count at a list of ages, over a fifth of the five-year groups centred on them. #}
{% macro five_year_ratio(ages) -%}
    5 * list_sum([n[centre + 1] for centre in {{ ages }}])
        / nullif(list_sum([list_sum(n[greatest(centre - 1, 1):centre + 3]) for centre in {{ ages }}]), 0)
{%- endmacro %}
