{# The on-run-end hook: settles the run, and deletes the converted copies of files. #}
{% macro finish_run(results) -%}
    {%- if not execute or flags.WHICH not in ('build', 'run', 'test', 'retry') %}{{ return('') }}{% endif -%}
    {%- set store, models, statuses = popsmith.store(), popsmith.tracked_models(), {} -%}
    {%- for result in results %}{% do statuses.update({result.node.unique_id: result.status | string}) %}{% endfor -%}
    {%- set has_runs = models and popsmith.store_is_current() -%}
    {%- if has_runs and not statuses | select('in', models) | list -%}
        {%- set own_run = store.run_log ~ ' where run_id = ' ~ popsmith.current_run(store) -%}
        {%- do popsmith.atomically('delete from ' ~ own_run ~ ';') -%}
    {%- endif -%}
    {%- if popsmith.plugin_fault() %}{{ return('') }}{% endif -%}
    {%- if has_runs %}{% do popsmith.settle_run(store, models, statuses) %}{% endif -%}
    {%- do popsmith.ask_python('core.scratch:discard_files', {}) -%}

    {#- An ephemeral model cannot refuse for itself: dbt shows only that its children were skipped. -#}
    {%- set ephemeral = models.values() | selectattr('config.materialized', 'eq', 'ephemeral') | list -%}
    {%- if ephemeral and results | selectattr('node.package_name', 'eq', 'popsmith') | list -%}
        {%- do popsmith.require_usable_config(ephemeral) -%}
    {%- endif -%}
{%- endmacro %}


{# Logs what the gate makes of this command's `statuses`, and publishes the newest run if it allows. #}
{% macro settle_run(store, models, statuses) -%}
    {%- set facts = {
        'nodes': popsmith.gate_nodes(models),
        'command': {
            'statuses': statuses, 'settings_digest': popsmith.settings_digest(), 'flag': popsmith.partial_flag()
        },
        'run_log': popsmith.fetch('select run_id, status, reason, is_pruned from ' ~ store.run_log),
        'build_log': popsmith.fetch(popsmith.latest_builds(store)),
        'test_log': popsmith.fetch('from ' ~ store.test_log),
        'partial_models': popsmith.fetch('from ' ~ store.partial_models) | map(attribute='model') | list,
    } -%}
    {%- set settled = popsmith.ask_python('runs.logs:settle_command', facts) -%}
    {%- if settled.verdict and settled.verdict.rests_on_inputs and popsmith.inputs_changed(models) -%}
        {%- set settled = popsmith.ask_python('runs.logs:settle_command', dict(facts, inputs_changed=true)) -%}
    {%- endif -%}
    {%- set verdict = settled.verdict -%}

    {#- One transaction, so that a run is never closed without the facts against it. -#}
    {%- do run_query('begin transaction; ' ~ popsmith.write_logs(store, settled)) -%}
    {%- if verdict and verdict.is_recorded %}{% do popsmith.close_run(store, verdict, models) %}{% endif -%}
    {%- do run_query('commit') -%}
    {%- if verdict %}{% do popsmith.follow_verdict(store, verdict) %}{% endif -%}
{%- endmacro %}


{# Whether the tables that stg_plan read differ from what they were then. #}
{% macro inputs_changed(models) -%}
    {%- set planned = popsmith.node_relation(models['model.popsmith.stg_plan']) -%}
    {%- set plan = fromjson(popsmith.fetch('select plan from ' ~ planned)[0].plan) -%}
    {%- set changed = 'select 1 from ' ~ planned ~ ' where inputs <> ' ~ popsmith.input_fingerprints(plan) -%}
    {{ return(popsmith.fetch(changed) != []) }}
{%- endmacro %}


{# SQL that stores the gate's state after a command. #}
{% macro write_logs(store, settled) -%}
    delete from {{ store.test_log }};
    insert into {{ store.test_log }}
    select unnest(from_json(
        {{ popsmith.literal(tojson(settled.test_log)) }},
        '[{"run_id": "integer", "test": "varchar", "passed": "boolean"}]'
    ), recursive := true);

    delete from {{ store.partial_models }};
    insert into {{ store.partial_models }} select unnest({{ popsmith.literal(settled.partial_models) }}::varchar[]);
    {%- for build in settled.voided %}
    update {{ store.build_log }} set settings_digest = {{ popsmith.literal(build.settings_digest) }}
    where run_id = {{ build.run_id }} and model = {{ popsmith.literal(build.model) }};
    {%- endfor %}
{%- endmacro %}


{# Within a transaction: records the verdict, and publishes a run that passed. #}
{% macro close_run(store, verdict, models) -%}
    {%- do run_query(popsmith.record_run(store, verdict, models)) -%}
    {%- if verdict.status == 'passed' -%}
        {%- do run_query(
            popsmith.drop_retired_marts(store, models)
            ~ popsmith.publish_views(store, verdict.run_id, popsmith.scenario())
        ) -%}
    {%- endif -%}
    {%- do run_query(popsmith.define_from_run(store)) -%}
{%- endmacro %}


{# Says what became of the run. One that passed gets its report, and makes room. #}
{% macro follow_verdict(store, verdict) -%}
    {%- set run_id = verdict.run_id -%}
    {%- if verdict.status != 'passed' -%}
        {%- do log('popsmith did not publish run ' ~ run_id ~ '. ' ~ verdict.reason, info=true) -%}
        {{ return('') }}
    {%- endif -%}
    {%- set schema = popsmith.published_name(store, popsmith.scenario()) -%}
    {%- do log('popsmith published run ' ~ run_id ~ ' in schema ' ~ schema ~ '.', info=true) -%}
    {%- if popsmith.has_setting('export') %}{% do popsmith.export_run(run_id) %}{% endif -%}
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
