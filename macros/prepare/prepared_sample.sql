{# The rows of `audited_rows` without their hidden columns. #}
{% macro prepared_sample(plan, rows) -%}
    select columns(lambda name: not starts_with(name, '_popsmith')) from {{ rows }}
{%- endmacro %}
