{# An assemble macro's checked options, or none while dbt parses. `inputs` holds its relations by role. #}
{% macro assemble_options(name, options, inputs) -%}
    {%- set names, locations = {}, {} -%}
    {%- for role, relation in inputs.items() if relation is not none -%}
        {%- do names.update({role: relation | string}) -%}
        {%- do locations.update({relation | string: popsmith.locate_input(relation)}) -%}
    {%- endfor -%}
    {{ return(popsmith.ask_python(
        'assemble.plan:plan_macro', {'name': name, 'options': options, 'inputs': names}, locations
    )) }}
{%- endmacro %}


{# CTEs, each followed by a comma, that give the steps' tables their own names, for messages to use. #}
{% macro named_tables(plan, steps) -%}
    {%- for name in steps | map(attribute='table') | unique(case_sensitive=true) %}
    {{ popsmith.identifier(name) }} as (select * from {{ plan.inputs[name] }}),
    {%- endfor %}
{%- endmacro %}


{# Whether the route is given a distribution of partners' age gaps. #}
{% macro checks_age_gaps() -%}
    {{ return(popsmith.has_setting('assemble.couples') or popsmith.has_setting('assemble.households.partner_gap')) }}
{%- endmacro %}
