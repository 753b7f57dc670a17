{# The checked plan for the `prepare` block, or none while it cannot be made. #}
{% macro plan_preparation(settings) -%}
    {%- set tables = {} -%}
    {%- if settings.prepare is mapping and settings.prepare.table is string -%}
        {%- do tables.update({settings.prepare.table: popsmith.locate(settings.prepare.table)}) -%}
    {%- endif -%}
    {{ return(popsmith.ask_python(
        'planning.prepare:plan_prepare',
        {'settings': settings.prepare, 'seed': settings.get('seed', 1), 'root': 'popsmith.prepare'},
        tables
    )) }}
{%- endmacro %}
