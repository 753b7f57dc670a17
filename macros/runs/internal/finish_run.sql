{#
    The on-run-end hook: logs the tests, and publishes the run if its models belong together and
    every error-level test has passed on them, in this invocation or an earlier one.
#}
{% macro finish_run(results) -%}
    {%- if not execute or flags.WHICH not in ('build', 'run', 'test', 'retry') %}{{ return('') }}{% endif -%}
    {%- set store, models = popsmith.store(), popsmith.tracked_models() -%}
    {%- if not models or popsmith.stored_format() != store.format_version %}{{ return('') }}{% endif -%}
    {%- set nodes, attempted = popsmith.gating_nodes(models), {} -%}
    {%- for result in results if result.node.unique_id in models -%}
        {%- do attempted.update({result.node.unique_id: result.status | string}) -%}
    {%- endfor -%}
    {%- set tested = results | selectattr('node.unique_id', 'in', nodes) | rejectattr('node.unique_id', 'in', models)
        | rejectattr('status', 'eq', 'skipped') | list -%}
    {%- set statements -%}
        {%- if not attempted %}
        delete from {{ store.run_log }} where invocation_id = '{{ invocation_id }}';
        {%- endif %}
        {%- for result in tested %}
        delete from {{ store.test_log }} where test = {{ popsmith.literal(result.node.unique_id) }};
        insert into {{ store.test_log }}
        select coalesce(max(run_id), 0), {{ popsmith.literal(result.node.unique_id) }},
            {{ result.status in ('pass', 'warn') }}
        from {{ store.run_log }};
        {%- endfor %}
    {%- endset -%}
    {%- do popsmith.atomically(statements) -%}

    {%- set last = popsmith.fetch('from ' ~ store.run_log ~ ' order by run_id desc limit 1') | first -%}
    {%- if not (last and (attempted or tested)) %}{{ return('') }}{% endif -%}
    {%- set facts = {
        'run': last,
        'attempted': attempted,
        'nodes': nodes,
        'build_log': popsmith.fetch(popsmith.latest_builds(store)),
        'test_log': popsmith.fetch('from ' ~ store.test_log),
        'settings_digest': popsmith.settings_digest(),
    } -%}
    {%- set verdict = popsmith.ask_python('runs.verdict:settle_run', facts) -%}
    {%- if verdict and verdict.is_mixed -%}
        {%- set planned = popsmith.node_relation(models['model.popsmith.stg_plan']) -%}
        {%- set plan = fromjson(popsmith.fetch('select plan from ' ~ planned)[0].plan) -%}
        {%- set changed = popsmith.fetch(
            'select 1 from ' ~ planned ~ ' where inputs <> ' ~ popsmith.input_fingerprints(plan)
        ) -%}
        {%- set verdict = popsmith.ask_python('runs.verdict:settle_run', dict(facts, inputs_changed=changed != [])) -%}
    {%- endif -%}
    {%- if verdict %}{% do popsmith.close_run(store, verdict, models) %}{% endif -%}
{%- endmacro %}


{# Records the verdict and, for a run that passed, publishes it in the same transaction. #}
{% macro close_run(store, verdict, models) -%}
    {%- set run_id = verdict.run_id -%}
    {%- do run_query('begin transaction; ' ~ popsmith.record_run(store, verdict, models)) -%}
    {%- if verdict.status == 'passed' -%}
        {%- do run_query(popsmith.drop_retired_marts(store, models) ~ popsmith.publish_views(store, run_id)) -%}
    {%- endif -%}
    {%- do run_query(popsmith.define_from_run(store) ~ ' commit;') -%}

    {%- if verdict.status != 'passed' -%}
        {%- do log('popsmith did not publish run ' ~ run_id ~ '. ' ~ verdict.reason, info=true) -%}
        {{ return('') }}
    {%- endif -%}
    {%- do log('popsmith published run ' ~ run_id ~ ' in schema ' ~ store.published_name ~ '.', info=true) -%}
    {%- if popsmith.has_setting('report') %}{% do popsmith.write_report(run_id) %}{% endif -%}
    {%- set retention = popsmith.setting('keep_runs') -%}
    {%- if retention %}{% do popsmith.prune_runs(keep=retention | int) %}{% endif -%}
{%- endmacro %}


{# SQL that completes a run's row. A run that is not whole lists only the marts it built itself. #}
{% macro record_run(store, verdict, models) -%}
    update {{ store.run_log }}
    set
        status = '{{ verdict.status }}',
        reason = {{ popsmith.literal(verdict.reason) }},
        {%- if 'model.popsmith.stg_settings' in verdict.models %}
        {%- set checked = popsmith.node_relation(models['model.popsmith.stg_settings']) %}
        settings = (select settings from {{ checked }}),
        seed = (select (settings ->> 'seed')::bigint from {{ checked }}),
        {%- endif %}
        {%- if 'model.popsmith.stg_plan' in verdict.models %}
        inputs = (select inputs from {{ popsmith.node_relation(models['model.popsmith.stg_plan']) }}),
        {%- endif %}
        {%- if 'model.popsmith.fit_cells' in verdict.models %}
        fit = (
            select list(fit order by population)
            from (
                select
                    population,
                    count(*) as cells,
                    {{ popsmith.exact_sum('absolute_error') }} as tae,
                    {{ popsmith.exact_sum('abs(achieved_real - target)') }} as tae_real
                from {{ popsmith.node_relation(models['model.popsmith.fit_cells']) }}
                group by population
            ) as fit
        ),
        {%- endif %}
        outputs = (
            select coalesce(list(struct_pack(name, fingerprint, row_count, stored_as) order by name), [])
            from ({{ popsmith.latest_builds(store) }})
            where
                stored_as is not null
                and list_contains({{ popsmith.literal(verdict.models) }}, model)
        ),
        finished_at = make_timestamp(epoch_us(now()))
    where run_id = {{ verdict.run_id }};
{%- endmacro %}
