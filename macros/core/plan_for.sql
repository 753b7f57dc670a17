{# The checked plan for some settings, or none while it cannot be made. #}
{% macro plan_for(settings, root='popsmith', inputs={}) -%}
    {%- set tables = dict(inputs) -%}
    {%- set named = popsmith.locate_tables(settings, tables) -%}
    {{ return(popsmith.ask_python('planning.project:plan_project', {'settings': named, 'root': root}, tables)) }}
{%- endmacro %}
