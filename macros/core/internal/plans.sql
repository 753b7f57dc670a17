{# The checked plan for some settings, or none while it cannot be made. #}
{% macro plan_for(settings, root='popsmith', inputs={}) -%}
    {%- set tables = dict(inputs) -%}
    {%- set named = popsmith.locate_tables(settings, tables) -%}
    {{ return(popsmith.ask_python('project:plan_project', {'settings': named, 'root': root}, tables)) }}
{%- endmacro %}


{# The plan that a model stored, or none while dbt parses, or compiles before that model is built. #}
{% macro stored_plan(model='stg_plan') -%}
    {%- set stored = ref('popsmith', model) -%}
    {%- if not execute or not popsmith.can_read({'plan': {'relation': stored}}) %}{{ return(none) }}{% endif -%}
    {{ return(fromjson(run_query('select plan from ' ~ stored).rows[0][0])) }}
{%- endmacro %}
