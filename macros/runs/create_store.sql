{# Format 1, as docs/warehouse.md describes it. A change here needs a new version and a migration. #}
{% macro create_store(store) -%}
    create schema if not exists {{ store.schema }};
    create schema if not exists {{ store.marts }};
    create table {{ store.format }} as select {{ store.format_version }} as version;

    create table {{ store.run_log }} (
        run_id integer not null,
        label varchar,
        status varchar not null,
        reason varchar,
        is_published boolean not null default false,
        is_pruned boolean not null default false,
        started_at timestamp not null,
        finished_at timestamp,
        invocation_id varchar not null,
        seed bigint,
        settings json,
        package_version varchar not null,
        duckdb_version varchar not null,
        dbt_version varchar not null,
        inputs struct(name varchar, fingerprint varchar, row_count bigint)[],
        outputs struct(name varchar, fingerprint varchar, row_count bigint, stored_as varchar)[],
        fit struct(population varchar, cells bigint, tae double, tae_real double)[]
    );

    create table {{ store.build_log }} (
        run_id integer not null,
        model varchar not null,
        settings_digest varchar not null,
        name varchar,
        fingerprint varchar,
        row_count bigint,
        stored_as varchar
    );

    create table {{ store.test_log }} (run_id integer not null, test varchar not null, passed boolean not null);
{%- endmacro %}
