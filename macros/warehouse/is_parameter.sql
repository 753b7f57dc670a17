{# Whether an argument stands for a warehouse function's parameter, whose value only DuckDB will know. #}
{% macro is_parameter(value) -%}
    {{ return(value is mapping and value.parameter is defined) }}
{%- endmacro %}
