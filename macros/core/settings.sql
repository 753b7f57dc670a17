{# The `popsmith` var. The demo's settings apply only where popsmith is the root project. #}
{% macro settings() -%}
    {{ return(var('popsmith', var('popsmith_demo', none) if project_name == 'popsmith' else none)) }}
{%- endmacro %}
