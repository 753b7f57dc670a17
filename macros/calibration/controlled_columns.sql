{# The survey columns that a plan's controls and zones read. #}
{% macro controlled_columns(plan) -%}
    {%- set variables = plan.reweight.groups | map(attribute='variables') | sum(start=[]) -%}
    {%- set strata = [plan.survey.strata] if plan.survey.strata else [] -%}
    {{ return((variables + strata) | map(attribute='column') | unique | list) }}
{%- endmacro %}
