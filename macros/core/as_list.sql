{% macro as_list(value) -%}
    {{ return([] if value is none else [value] if value is string else value | list) }}
{%- endmacro %}
