{# The good run before the latest build: the published one if it is earlier, else the newest that passed. #}
{% macro previous_run() -%}
    {%- if not execute or popsmith.stored_format() is none %}{{ return(none) }}{% endif -%}
    {%- set store = popsmith.require_store() -%}
    {%- set query -%}
        select * from {{ store.run_log }}
        where status = 'passed' and not is_pruned and run_id < (select max(run_id) from {{ store.build_log }})
        order by is_published desc, run_id desc
        limit 1
    {%- endset -%}
    {{ return(popsmith.fetch(query) | first or none) }}
{%- endmacro %}
