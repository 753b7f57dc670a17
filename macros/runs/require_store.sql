{# The store, if this version of the package can use it. #}
{% macro require_store() -%}
    {%- set store, found = popsmith.store(), popsmith.stored_format() -%}
    {%- if found is none -%}
        {%- do exceptions.raise_compiler_error(
            'There are no popsmith runs in schema ' ~ store.name ~ ' yet. Run `dbt build` first.'
        ) -%}
    {%- elif found > store.format_version -%}
        {%- do exceptions.raise_compiler_error(
            'This warehouse was written by a newer popsmith: its format version is ' ~ found ~ ', and popsmith '
            ~ popsmith.version() ~ ' reads up to ' ~ store.format_version ~ '. Upgrade popsmith. Nothing was changed.'
        ) -%}
    {%- endif -%}
    {{ return(store) }}
{%- endmacro %}
