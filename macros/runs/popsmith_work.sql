{# A table that each build replaces. Its builds are logged, so that stale marts can be told. #}
{% materialization popsmith_work, adapter='duckdb' %}
    {%- set store = popsmith.store() -%}
    {%- do popsmith.begin_model('table') -%}
    {%- call statement('main') -%}
        insert into {{ store.build_log }} (run_id, model, settings_digest)
        values ({{ popsmith.current_run(store) }}, '{{ model.unique_id }}', '{{ popsmith.settings_digest() }}');

        create or replace table {{ this }} as (
            {{ compiled_code }}
        );
    {%- endcall -%}
    {{ return(popsmith.end_model('table')) }}
{% endmaterialization %}
