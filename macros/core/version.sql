{% macro version() -%}
    {{ return('0.4.0') }}
{%- endmacro %}
