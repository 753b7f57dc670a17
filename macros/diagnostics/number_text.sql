{# SQL for a number as a message shows it: 12, not 12.0. #}
{% macro number_text(value) -%}
    printf('%.10g', ({{ value }})::double)
{%- endmacro %}
