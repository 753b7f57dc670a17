{# A model of the route that exists only with one of its steps, or none. #}
{% macro assemble_ref(model, step) -%}
    {{ return(ref('popsmith', model) if popsmith.setting('assemble.' ~ step) is not none else none) }}
{%- endmacro %}
