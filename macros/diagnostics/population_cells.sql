{# The model that holds each running route's targets and achieved values, by population name. #}
{% macro population_cells() -%}
    {%- set models = {} -%}
    {%- if popsmith.runs_reweight() %}{% do models.update({'reweighted': 'reweight_cells'}) %}{% endif -%}
    {%- if popsmith.runs_simulate() %}{% do models.update({'simulated': 'simulate_cells'}) %}{% endif -%}
    {%- if popsmith.has_setting('assemble') %}{% do models.update({'assembled': 'assemble_cells'}) %}{% endif -%}
    {{ return(models) }}
{%- endmacro %}
