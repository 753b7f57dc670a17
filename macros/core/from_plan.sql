{# Renders `step(plan, ...)` with the plan that stg_plan stored, or the model named as `stored_in`. #}
{% macro from_plan(step) -%}
    {%- set stored = ref('popsmith', kwargs.pop('stored_in', 'stg_plan')) -%}
    {%- set arguments, options = varargs, kwargs -%}
    {%- if not execute or not popsmith.can_read({'plan': {'relation': stored}}) -%}
        {{ return(popsmith.placeholder()) }}
    {%- endif -%}
    {{ return(step(fromjson(popsmith.read_once('select plan from ' ~ stored)), *arguments, **options)) }}
{%- endmacro %}
