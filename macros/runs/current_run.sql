{# SQL for the id of the run that this dbt invocation opened. #}
{% macro current_run(store) -%}
    (select run_id from {{ store.run_log }} where invocation_id = '{{ invocation_id }}')
{%- endmacro %}
