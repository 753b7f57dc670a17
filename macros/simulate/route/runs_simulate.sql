{# Without a survey the route's models stay off, so that stg_settings can say what is missing. #}
{% macro runs_simulate() -%}
    {{ return(popsmith.has_setting('simulate') and popsmith.has_setting('survey')) }}
{%- endmacro %}
