{# Whether the reweight route makes a population, or stops at real weights. #}
{% macro draws_households() -%}
    {{ return(popsmith.runs_reweight() and popsmith.setting('reweight.integerise') != 'none') }}
{%- endmacro %}
