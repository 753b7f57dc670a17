{#
    The on-run-start hook: opens the store, closes any run that was killed, and opens a new one.
    An error here would stop the project's own models, so the settings are checked by popsmith's.
#}
{% macro start_run() -%}
    {%- if not execute or flags.WHICH not in ('build', 'run', 'test', 'retry') %}{{ return('') }}{% endif -%}
    {%- set store, found, models = popsmith.store(), popsmith.stored_format(), popsmith.tracked_models() -%}
    {%- if found is not none and found > store.format_version -%}
        {#- The host's own models can still be built. `dbt retry` does not say what it selected. -#}
        {%- if models and (not selected_resources or selected_resources | select('in', models) | list) -%}
            {%- do popsmith.require_store() -%}
        {%- endif -%}
        {{ return('') }}
    {%- endif -%}
    {#- An older store is migrated here, before several threads would each try to. -#}
    {%- if found is not none and found < store.format_version %}{% do popsmith.require_store() %}{% endif -%}
    {%- if flags.WHICH == 'test' or not models %}{{ return('') }}{% endif -%}

    {%- set label = var('popsmith_label', none) -%}
    {%- set statements -%}
        {{ popsmith.create_store(store) if found is none }}

        delete from {{ store.run_log }}
        where status = 'running' and run_id not in (select run_id from {{ store.build_log }});

        update {{ store.run_log }} set status = 'interrupted', reason = 'dbt stopped before the build ended.'
        where status = 'running';

        {%- if popsmith.partial_flag() %}
        {#- Noted first, in case this command never reaches its end. #}
        insert into {{ store.partial_models }}
        select unnest({{ popsmith.constants(selected_resources | reject('in', models) | list) }}) as model;
        {%- endif %}

        {%- if not flags.EMPTY %}
        insert into {{ store.run_log }} by name
        select
            coalesce(max(run_id), 0) + 1 as run_id,
            {{ popsmith.literal(none if popsmith.is_reserved_name(label) else popsmith.check_label(label)) }} as label,
            {{ popsmith.literal(popsmith.scenario()) }} as scenario,
            'running' as status,
            make_timestamp(epoch_us(now())) as started_at,
            '{{ invocation_id }}' as invocation_id,
            {{ popsmith.literal(tojson(popsmith.settings())) }} as settings,
            '{{ popsmith.version() }}' as package_version,
            ltrim(version(), 'v') as duckdb_version,
            '{{ dbt_version }}' as dbt_version
        from {{ store.run_log }};
        {%- endif %}
    {%- endset -%}
    {%- do popsmith.atomically(statements) -%}
{%- endmacro %}
