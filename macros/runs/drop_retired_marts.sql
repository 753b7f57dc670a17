{# SQL that drops the plain names of marts whose route was switched off. Their runs keep the tables. #}
{% macro drop_retired_marts(store, models) -%}
    {%- for build in popsmith.fetch(popsmith.latest_builds(store)) if build.model not in models and build.name %}
    drop view if exists {{ store.marts }}.{{ popsmith.identifier(build.name) }};
    insert into {{ store.build_log }} (run_id, model, settings_digest)
    select max(run_id), '{{ build.model }}', 'retired' from {{ store.run_log }};
    {%- endfor %}
{%- endmacro %}
