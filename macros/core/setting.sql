{# One value of the unchecked settings, by path, or none. For decisions made while dbt parses. #}
{% macro setting(path) -%}
    {%- set found = namespace(value=popsmith.settings()) -%}
    {%- for key in path.split('.') -%}
        {%- set found.value = found.value.get(key) if found.value is mapping else none -%}
    {%- endfor -%}
    {{ return(found.value) }}
{%- endmacro %}
