{# Renders `step(plan, ...)` with the plan that prepare_plan stored. stg_plan may come after these models. #}
{% macro from_preparation(step) -%}
    {%- set stored = ref('popsmith', 'prepare_plan') -%}
    {%- set arguments = varargs -%}
    {%- if not execute or not popsmith.can_read({'plan': {'relation': stored}}) -%}
        {{ return(popsmith.placeholder()) }}
    {%- endif -%}
    {{ return(step(fromjson(popsmith.fetch('select plan from ' ~ stored)[0].plan), *arguments)) }}
{%- endmacro %}
