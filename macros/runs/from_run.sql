{% macro from_run(relation, run='published') -%}
    {%- if not execute or (flags.WHICH in ('compile', 'generate') and not popsmith.store_is_current()) -%}
        {{ return(popsmith.placeholder()) }}
    {%- endif -%}
    {%- set store = popsmith.require_store() -%}
    {%- set found = popsmith.find_run(store, run) -%}
    {%- set output = popsmith.find_output(store, found.run_id, relation) -%}
    {%- if not output -%}
        {%- do exceptions.raise_compiler_error(
            "Run '" ~ run ~ "' has no relation '" ~ relation ~ "'. It has: "
                ~ (found.outputs or []) | join(', ', attribute='name') ~ '.'
        ) -%}
    {%- endif -%}
    {#- Without the database where that is possible, so that a view of it survives renaming the file. -#}
    {%- set schema = store.portable if store.database_name == target.database else store.schema -%}
    select * from {{ schema }}.{{ popsmith.identifier(output.stored_as) }}
{%- endmacro %}
