{# A macro's options, checked against a `module:Class` of popsmith.settings, with defaults. #}
{% macro check_options(definition, macro_name, options) -%}
    {{ return(popsmith.ask_python(
        'settings.base:checked_options',
        {'definition': definition, 'root': macro_name, 'values': options}
    )) }}
{%- endmacro %}
