{# Without a survey the route's models stay off, so that stg_settings can say what is missing. #}
{% macro runs_reweight() -%}
    {{ return(popsmith.has_setting('reweight') and popsmith.has_setting('survey')) }}
{%- endmacro %}
