{# SQL for how many buckets leave most of them inside a single one of a list's intervals. Owners count from 0. #}
{% macro bucket_count(intervals) -%}
    coalesce(2 * 2 ** floor(log2(greatest(len({{ intervals }}) / ({{ intervals }}[-1].owner + 1), 1))), 1)
{%- endmacro %}
