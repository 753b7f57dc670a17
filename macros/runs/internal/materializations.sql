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


{#
    A table that is kept per run. It is written once, in the store, and the model's own name is a
    view of it. If an earlier run has the same table, that one is shared and the new one let go.
#}
{% materialization popsmith_mart, adapter='duckdb' %}
    {%- set store = popsmith.store() -%}
    {%- set run_id = run_query('select ' ~ popsmith.current_run(store)).rows[0][0] -%}
    {%- set written = this.incorporate(
        path={'schema': store.name, 'identifier': this.identifier ~ '__' ~ run_id}, type='table'
    ) -%}
    {%- do popsmith.begin_model('view') -%}
    {%- call statement('main') -%}
        {{ config.get('sql_header') or '' }}
        create table {{ written }} as (
            {{ compiled_code }}
        );
        {{ popsmith.check_contract(written) }}
    {%- endcall -%}

    {%- set query -%}
        select
            *,
            (
                select min(stored_as) from {{ store.build_log }} as earlier
                where earlier.name = {{ popsmith.literal(this.identifier) }} and earlier.fingerprint = new.fingerprint
            ) as twin
        from ({{ popsmith.fingerprint(written) }}) as new
    {%- endset -%}
    {%- set found = popsmith.fetch(query)[0] -%}
    {%- set stored_as = found.twin or written.identifier -%}
    {%- call statement('keep') -%}
        {% if found.twin %}drop table {{ written }};{% endif %}
        create or replace view {{ this }} as select * from {{ store.schema }}.{{ popsmith.identifier(stored_as) }};

        insert into {{ store.build_log }} values (
            {{ run_id }}, '{{ model.unique_id }}', '{{ popsmith.settings_digest() }}',
            {{ popsmith.literal(this.identifier) }}, '{{ found.fingerprint }}', {{ found.row_count }},
            {{ popsmith.literal(stored_as) }}
        );
    {%- endcall -%}
    {{ return(popsmith.end_model('view')) }}
{% endmaterialization %}


{# A view, replaced in one statement. dbt's own builds it aside and renames it, which takes longer. #}
{% materialization popsmith_view, adapter='duckdb' %}
    {%- do popsmith.begin_model('view') -%}
    {%- call statement('main') -%}
        create or replace view {{ this }} as (
            {{ compiled_code }}
        );
        {{ popsmith.check_contract(this) }}
    {%- endcall -%}
    {{ return(popsmith.end_model('view')) }}
{% endmaterialization %}
