{% macro has_setting(path) -%}
    {{ return(popsmith.setting(path) is not none) }}
{%- endmacro %}
