{# Installs the warehouse functions unless this version's are there. Writing them takes about a second. #}
{% macro ensure_functions() -%}
    {%- if execute and flags.WHICH not in ('compile', 'generate') -%}
        {%- set query -%}
            select 1
            from duckdb_functions()
            where
                database_name = current_database()
                and schema_name = {{ popsmith.literal(popsmith.store().marts_name) }}
                and function_name = 'popsmith_version'
                and macro_definition = {{ popsmith.literal(popsmith.literal(popsmith.version())) }}
        {%- endset -%}
        {%- if flags.FULL_REFRESH or not popsmith.fetch(query) %}{% do popsmith.install_functions() %}{% endif -%}
    {%- endif -%}
{%- endmacro %}
