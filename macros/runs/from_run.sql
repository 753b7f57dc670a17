{% macro from_run(relation, run='published') -%}
    {%- set only_compiles = flags.WHICH in ('compile', 'generate') -%}
    {%- if not execute or (only_compiles and popsmith.stored_format() is none) -%}
        {{ return(popsmith.placeholder()) }}
    {%- endif -%}
    {%- set store = popsmith.require_store() -%}
    {%- set outputs = popsmith.find_run(store, run).outputs or [] -%}
    {%- set output = outputs | selectattr('name', 'eq', relation) | first -%}
    {%- if not output -%}
        {%- do exceptions.raise_compiler_error(
            "Run '" ~ run ~ "' has no relation '" ~ relation ~ "'. It has: " ~ outputs | join(', ', attribute='name')
                ~ '.'
        ) -%}
    {%- endif -%}
    select * from {{ store.schema }}.{{ popsmith.identifier(output.stored_as) }}
{%- endmacro %}
