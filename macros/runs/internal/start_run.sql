{# The on-run-start hook: opens the store, closes any run that was killed, and opens a new one. #}
{% macro start_run() -%}
    {%- if not execute or flags.WHICH not in ('build', 'run', 'retry') or not popsmith.tracked_models() -%}
        {{ return('') }}
    {%- endif -%}
    {%- set store, found = popsmith.store(), popsmith.stored_format() -%}
    {%- if found is not none and found > store.format_version -%}
        {#- The host's own models can still be built. `dbt retry` does not say what it selected. -#}
        {%- if not selected_resources or selected_resources | select('in', popsmith.tracked_models()) | list -%}
            {%- do popsmith.require_store() -%}
        {%- endif -%}
        {{ return('') }}
    {%- endif -%}

    {%- set statements -%}
        {{ popsmith.create_store(store) if found is none }}

        delete from {{ store.run_log }}
        where status = 'running' and run_id not in (select run_id from {{ store.build_log }});

        update {{ store.run_log }} set status = 'interrupted', reason = 'dbt stopped before the build ended.'
        where status = 'running';

        insert into {{ store.run_log }} by name
        select
            coalesce(max(run_id), 0) + 1 as run_id,
            {{ popsmith.literal(popsmith.check_label(var('popsmith_label', none))) }} as label,
            'running' as status,
            make_timestamp(epoch_us(now())) as started_at,
            '{{ invocation_id }}' as invocation_id,
            {{ popsmith.literal(tojson(popsmith.settings())) }} as settings,
            '{{ popsmith.version() }}' as package_version,
            ltrim(version(), 'v') as duckdb_version,
            '{{ dbt_version }}' as dbt_version
        from {{ store.run_log }};
    {%- endset -%}
    {%- do popsmith.atomically(statements) -%}
{%- endmacro %}
