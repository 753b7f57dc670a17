{# The `popsmith` var. The demo's settings apply only where popsmith is the root project. #}
{% macro settings() -%}
    {{ return(var('popsmith', var('popsmith_demo', none) if project_name == 'popsmith' else none)) }}
{%- endmacro %}


{# One value of the unchecked settings, by path, or none. For decisions made while dbt parses. #}
{% macro setting(path) -%}
    {%- set found = namespace(value=popsmith.settings()) -%}
    {%- for key in path.split('.') -%}
        {%- set found.value = found.value.get(key) if found.value is mapping else none -%}
    {%- endfor -%}
    {{ return(found.value) }}
{%- endmacro %}


{% macro has_setting(path) -%}
    {{ return(popsmith.setting(path) is not none) }}
{%- endmacro %}


{# One of the package's models that exists only with a setting, or else none. #}
{% macro ref_with(path, model) -%}
    {{ return(ref('popsmith', model) if popsmith.has_setting(path) else none) }}
{%- endmacro %}
