{% macro version() -%}
    {{ return('0.2.1') }}
{%- endmacro %}
