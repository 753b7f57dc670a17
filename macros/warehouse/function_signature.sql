{# A warehouse function's name and parameters, as `create macro` takes them. #}
{% macro function_signature(name, required, optional) -%}
    {{ name }}({{ popsmith.identifiers(required).rstrip(', ') }}
    {%- for option, default in optional.items() -%}
        , {{ popsmith.identifier(option) }} := {{ popsmith.literal(default) }}
    {%- endfor %})
{%- endmacro %}
