{# Asks a `planner` of popsmith.reweight.macros about a macro's survey and options. None while dbt parses. #}
{% macro plan_survey_macro(planner, macro_name, relation, persons, survey, options) -%}
    {%- set tables, survey = {}, dict(survey) -%}
    {%- for role, table in [('households', relation), ('persons', persons)] if table is not none -%}
        {%- do tables.update({table | string: popsmith.locate_input(table)}) -%}
        {%- do survey.update({role: table | string}) -%}
    {%- endfor -%}
    {%- set named = popsmith.locate_tables(options, tables) -%}
    {%- set arguments = dict(kwargs, root=macro_name, survey=survey, options=named) -%}
    {{ return(popsmith.ask_python('reweight.macros:' ~ planner, arguments, tables)) }}
{%- endmacro %}
