{# Where runs are kept, as SQL names. Stored views and macros use `portable`, so that the file can be renamed. #}
{% macro store() -%}
    {%- set node = graph.nodes.get('model.popsmith.runs') if execute and graph else none -%}
    {%- set database = node.database if node else target.database -%}
    {%- set marts = node.schema if node else target.schema ~ '_popsmith' -%}
    {%- set catalog, portable = popsmith.identifier(database), popsmith.identifier(marts ~ '_store') -%}
    {%- set schema = catalog ~ '.' ~ portable -%}
    {{ return({
        'format_version': 2,
        'database_name': database,
        'database': catalog,
        'name': marts ~ '_store',
        'schema': schema,
        'portable': portable,
        'marts_name': marts,
        'marts': catalog ~ '.' ~ popsmith.identifier(marts),
        'runs_name': node.alias if node else 'runs',
        'format': schema ~ '.format',
        'run_log': schema ~ '.run_log',
        'build_log': schema ~ '.build_log',
        'test_log': schema ~ '.test_log',
        'partial_models': schema ~ '.partial_models',
    }) }}
{%- endmacro %}


{# The format version of this warehouse's store, or none if it has no store yet. #}
{% macro stored_format() -%}
    {%- set store = popsmith.store() -%}
    {%- set table -%}
        select 1
        from duckdb_tables()
        where
            lower(database_name) = lower({{ popsmith.literal(store.database_name) }})
            and lower(schema_name) = lower({{ popsmith.literal(store.name) }})
            and table_name = 'format'
    {%- endset -%}
    {{ return(popsmith.fetch('from ' ~ store.format)[0].version if popsmith.fetch(table) else none) }}
{%- endmacro %}


{# Whether the store can be read as it is. Compiling must not create or migrate one. #}
{% macro store_is_current() -%}
    {{ return(popsmith.stored_format() == popsmith.store().format_version) }}
{%- endmacro %}


{# The store, migrated if it is older, if this version of the package can use it. #}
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
    {%- elif found == 1 -%}
        {%- do popsmith.atomically(popsmith.migrate_from_format_1(store)) -%}
    {%- endif -%}
    {{ return(store) }}
{%- endmacro %}


{# Format 2, as docs/warehouse.md describes it. A change here needs a new version and a migration. #}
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
        fit struct(population varchar, cells bigint, tae double, tae_real double)[],
        scenario varchar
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
    create table {{ store.partial_models }} (model varchar not null);
{%- endmacro %}


{# The views of the run log are written again, since DuckDB notes a view's columns when it is made. #}
{% macro migrate_from_format_1(store) -%}
    alter table {{ store.run_log }} add column scenario varchar;
    create table {{ store.partial_models }} (model varchar not null);
    update {{ store.format }} set version = 2;
    {%- set runs = adapter.get_relation(store.database_name, store.marts_name, store.runs_name) %}
    {%- if runs and runs.is_view %}
    create or replace view {{ runs }} as select * from {{ store.portable }}.run_log;
    {%- endif %}
    {%- if popsmith.fetch('select 1 from ' ~ store.run_log ~ ' where is_published') %}
    {{ popsmith.published_run_view(store, none) }}
    {%- endif %}
{%- endmacro %}
