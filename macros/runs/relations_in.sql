{# The names of a schema's `tables` or `views`. #}
{% macro relations_in(schema, kind) -%}
    {%- set query -%}
        select {{ kind[:-1] }}_name as name
        from duckdb_{{ kind }}()
        where database_name = current_database() and schema_name = {{ popsmith.literal(schema) }}
    {%- endset -%}
    {{ return(popsmith.fetch(query) | map(attribute='name') | list) }}
{%- endmacro %}
