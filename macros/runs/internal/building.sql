{# Builds the present model as its storage asks. The model and its log entry share one transaction. #}
{% macro build_model() -%}
    {%- set storage, existing = popsmith.storage(model), load_cached_relation(this) -%}
    {%- if flags.EMPTY and storage != 'view' %}{{ return(popsmith.leave_model(storage, existing)) }}{% endif -%}
    {%- set relation = this.incorporate(type='table' if storage == 'work' else 'view') -%}
    {%- do popsmith.check_label(var('popsmith_label', none)) -%}

    {{ run_hooks(pre_hooks, inside_transaction=false) }}
    {{ run_hooks(pre_hooks, inside_transaction=true) }}
    {%- if existing and existing.type != relation.type %}{% do adapter.drop_relation(existing) %}{% endif -%}
    {%- set written = popsmith.stored_table() if storage == 'mart' else this -%}
    {%- call statement('main') -%}
        {{ config.get('sql_header') or '' }}
        {%- if storage == 'view' %}
        {{ popsmith.portable_view(compiled_code) }}
        {%- else %}
        create {{ 'or replace' if storage == 'work' }} table {{ written }} as (
            {{ compiled_code }}
        );
        {%- endif %}
        {{ popsmith.check_contract(written) }}
        {{ popsmith.log_build() if storage == 'work' }}
    {%- endcall -%}
    {%- if storage == 'mart' %}{% do run_query(popsmith.keep_mart(written)) %}{% endif -%}

    {{ run_hooks(post_hooks, inside_transaction=true) }}
    {%- do persist_docs(relation, model) -%}
    {%- do adapter.commit() -%}
    {{ run_hooks(post_hooks, inside_transaction=false) }}
    {{ return({'relations': [relation]}) }}
{%- endmacro %}


{#
    A post-hook of every model, since a project can override a package's materializations but not
    its hooks. It turns what dbt's `table` or `view` has made into what build_model would have.
#}
{% macro adopt_model() -%}
    {%- set made = config.get('materialized') -%}
    {%- if not execute or made.startswith('popsmith') or not popsmith.storage(model) %}{{ return('') }}{% endif -%}
    {%- do popsmith.require_usable_config([model]) -%}
    {%- do popsmith.check_label(var('popsmith_label', none)) -%}
    {%- set storage = popsmith.storage(model) -%}
    {%- if storage == 'view' -%}
        drop {{ made }} {{ this }};
        {{ popsmith.portable_view(compiled_code) }}
    {%- elif storage == 'mart' -%}
        {%- set written = popsmith.stored_table() -%}
        {%- do run_query('create table ' ~ written ~ ' as from ' ~ this) -%}
        drop {{ made }} {{ this }};
        {{ popsmith.keep_mart(written) }}
    {%- else -%}
        {%- if made == 'view' -%}
        drop view {{ this }};
        create table {{ this }} as (
            {{ compiled_code }}
        );
        {%- endif %}
        {{ popsmith.log_build() }}
    {%- endif -%}
{%- endmacro %}


{# A dry run computes nothing. A mart that was never built gets a view with its documented columns and no rows. #}
{% macro leave_model(storage, existing) -%}
    {%- set stands_in = storage == 'mart' and existing is none -%}
    {%- call statement('main') -%}
        {%- if stands_in %}
        create view {{ this }} as
        select
            {%- for name, column in model.columns.items() %}
            null::{{ column.data_type or 'bigint' }} as {{ popsmith.identifier(name) }},
            {%- else %}
            null as not_built
            {%- endfor %}
        where false
        {%- else %}
        select 1
        {%- endif %}
    {%- endcall -%}
    {%- do adapter.commit() -%}
    {%- if stands_in and not config.get('contract').enforced -%}
        {%- do log(
            'popsmith: with --empty, ' ~ model.name ~ ' lacks your own columns until it has been built once.', info=true
        ) -%}
    {%- endif -%}
    {{ return({'relations': [this.incorporate(type='view')] if stands_in else []}) }}
{%- endmacro %}


{# SQL that makes the present model a view, which names the store without its database. #}
{% macro portable_view(query) -%}
    {%- set store = popsmith.store() -%}
    create or replace view {{ this }} as (
        {{ query | replace(store.schema, store.portable) }}
    );
{%- endmacro %}


{# The table in which this run keeps the present mart. #}
{% macro stored_table() -%}
    {%- set store = popsmith.store() -%}
    {%- set run_id = run_query('select ' ~ popsmith.current_run(store)).rows[0][0] -%}
    {{ return(api.Relation.create(store.database_name, store.name, this.identifier ~ '__' ~ run_id)) }}
{%- endmacro %}


{# SQL that points the present mart at `written`. If an earlier run has the same table, that one is shared instead. #}
{% macro keep_mart(written) -%}
    {%- set store = popsmith.store() -%}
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
    {% if found.twin %}drop table {{ written }};{% endif %}
    {{ popsmith.portable_view('select * from ' ~ store.schema ~ '.' ~ popsmith.identifier(stored_as)) }}
    {{ popsmith.log_build(this.identifier, found.fingerprint, found.row_count, stored_as) }}
{%- endmacro %}


{% macro log_build(name=none, fingerprint=none, row_count=none, stored_as=none) -%}
    {%- set store = popsmith.store() -%}
    insert into {{ store.build_log }} values (
        {{ popsmith.current_run(store) }}
        {%- for value in (model.unique_id, popsmith.settings_digest(), name, fingerprint, row_count, stored_as) -%}
        , {{ popsmith.literal(value) }}
        {%- endfor %}
    );
{%- endmacro %}


{#
    A statement that fails unless `relation` has the columns of the model's contract, if it has one.
    dbt's own check binds the model's query a second time, and takes as long as building a small mart.
#}
{% macro check_contract(relation) -%}
    {%- if config.get('contract').enforced -%}
    {%- set columns = "select concat_ws(' ', row_number() over (), column_name, column_type)" -%}
    with built as (
        {{ columns }} from (describe from {{ relation }})
    ),

    declared as (
        {{ columns }}
        from (
            describe select
            {%- for name, column in model.columns.items() %}
                null::{{ column.data_type }} as {{ popsmith.identifier(name) }},
            {%- endfor %}
        )
    )

    select {{ popsmith.refuse(
        '(from built except from declared) union all (from declared except from built)',
        model.name ~ ' and its contract differ in the place, name or type of these columns',
        'Change the model or its YAML.'
    ) }};
    {%- endif -%}
{%- endmacro %}
