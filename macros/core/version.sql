{% macro version() -%}
    {{ return('0.4.1') }}
{%- endmacro %}
