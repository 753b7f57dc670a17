{# Where runs are kept, as SQL names. They leave out the database, so the file can be renamed. #}
{% macro store() -%}
    {%- set node = graph.nodes.get('model.popsmith.runs') if execute and graph else none -%}
    {%- set marts = node.schema if node else target.schema ~ '_popsmith' -%}
    {%- set schema = popsmith.identifier(marts ~ '_store') -%}
    {{ return({
        'format_version': 1,
        'name': marts ~ '_store',
        'schema': schema,
        'marts_name': marts,
        'marts': popsmith.identifier(marts),
        'published_name': marts ~ '_published',
        'published': popsmith.identifier(marts ~ '_published'),
        'format': schema ~ '.format',
        'run_log': schema ~ '.run_log',
        'build_log': schema ~ '.build_log',
        'test_log': schema ~ '.test_log',
    }) }}
{%- endmacro %}


{# The format version of this warehouse's store, or none if it has no store yet. #}
{% macro stored_format() -%}
    {%- set store = popsmith.store() -%}
    {%- set table -%}
        select 1
        from duckdb_tables()
        where
            database_name = current_database()
            and schema_name = {{ popsmith.literal(store.name) }}
            and table_name = 'format'
    {%- endset -%}
    {{ return(popsmith.fetch('from ' ~ store.format)[0].version if popsmith.fetch(table) else none) }}
{%- endmacro %}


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
