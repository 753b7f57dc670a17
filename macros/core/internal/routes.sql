{# Without a survey the route's models stay off, so that stg_settings can say what is missing. #}
{% macro runs_reweight() -%}
    {{ return(popsmith.has_setting('reweight') and popsmith.has_setting('survey')) }}
{%- endmacro %}


{# Whether the reweight route makes a population, or stops at real weights. #}
{% macro draws_households() -%}
    {{ return(popsmith.runs_reweight() and popsmith.setting('reweight.integerise') != 'none') }}
{%- endmacro %}


{# Without a survey the route's models stay off, so that stg_settings can say what is missing. #}
{% macro runs_simulate() -%}
    {{ return(popsmith.has_setting('simulate') and popsmith.has_setting('survey')) }}
{%- endmacro %}


{% macro corrects_heaping() -%}
    {{ return(
        popsmith.has_setting('heaping') and popsmith.has_setting('survey')
            and popsmith.setting('heaping.correct') | string | lower not in ('false', 'no', 'off', 'f', 'n', '0')
    ) }}
{%- endmacro %}


{# The model that holds each running route's targets and achieved values, by population name. #}
{% macro population_cells() -%}
    {%- set models = {} -%}
    {%- if popsmith.runs_reweight() %}{% do models.update({'reweighted': 'reweight_cells'}) %}{% endif -%}
    {%- if popsmith.runs_simulate() %}{% do models.update({'simulated': 'simulate_cells'}) %}{% endif -%}
    {%- if popsmith.has_setting('assemble') %}{% do models.update({'assembled': 'assemble_cells'}) %}{% endif -%}
    {{ return(models) }}
{%- endmacro %}
