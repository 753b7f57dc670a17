{# CTEs, each followed by a comma, that give the settings' tables their own names, for messages to use. #}
{% macro named_tables(plan, names) -%}
    {%- for name in names | unique %}
    {{ popsmith.identifier(name) }} as (select * from {{ plan.inputs[name] }}),
    {%- endfor %}
{%- endmacro %}
