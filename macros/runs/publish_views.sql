{# SQL that points the published schema at one run. #}
{% macro publish_views(store, run_id) -%}
    {%- set stored = 'select unnest(outputs, recursive := true) from ' ~ store.run_log -%}
    create schema if not exists {{ store.published }};
    {%- for output in popsmith.fetch(stored ~ ' where is_published') %}
    drop view if exists {{ store.published }}.{{ popsmith.identifier(output.name) }};
    {%- endfor %}
    {%- for output in popsmith.fetch(stored ~ ' where run_id = ' ~ run_id) %}
    create or replace view {{ store.published }}.{{ popsmith.identifier(output.name) }} as
    select * from {{ store.schema }}.{{ popsmith.identifier(output.stored_as) }};
    {%- endfor %}
    create or replace view {{ store.published }}.run as select * from {{ store.run_log }} where is_published;
    update {{ store.run_log }} set is_published = (run_id = {{ run_id }}) where is_published or run_id = {{ run_id }};
{%- endmacro %}
