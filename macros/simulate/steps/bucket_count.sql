{# SQL for how many buckets leave about one of a list's intervals in each. Owners count from 0. #}
{% macro bucket_count(intervals) -%}
    coalesce(2 ** floor(log2(greatest(len({{ intervals }}) / ({{ intervals }}[-1].owner + 1), 1))), 1)
{%- endmacro %}
