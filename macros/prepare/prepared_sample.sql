{# The rows of `audited_rows` without their hidden columns. #}
{% macro prepared_sample(plan, rows) -%}
    select {{ popsmith.user_columns() }} from {{ rows }}
{%- endmacro %}
