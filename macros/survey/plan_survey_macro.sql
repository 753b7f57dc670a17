{# The plan for a macro that takes a survey and controls as arguments instead of vars. #}
{% macro plan_survey_macro(macro_name, relation, persons, survey, settings) -%}
    {%- set inputs, tables = {}, {} -%}
    {%- for role, table in [('households', relation), ('persons', persons)] if table is not none -%}
        {%- do inputs.update({table | string: popsmith.locate_input(table)}) -%}
        {%- do tables.update({role: table | string}) -%}
    {%- endfor -%}
    {#- One table holds persons if any control counts persons. -#}
    {%- set controls = (settings.reweight or {}).controls -%}
    {%- set counts_persons = controls is sequence and controls | selectattr('level', 'equalto', 'person') | list -%}
    {%- if persons is none and (counts_persons or survey.person_id) -%}
        {%- set tables = {'persons': tables.households} -%}
    {%- endif -%}
    {{ return(popsmith.plan_for(dict(settings, survey=dict(survey, **tables)), macro_name, inputs)) }}
{%- endmacro %}
