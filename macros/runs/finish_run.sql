{#
    The on-run-end hook: logs the tests, and publishes the run if its models belong together and
    every error-level test has passed on them, in this invocation or an earlier one.
#}
{% macro finish_run(results) -%}
    {%- if not execute or flags.WHICH not in ('build', 'run', 'test', 'retry') %}{{ return('') }}{% endif -%}
    {%- set store, models = popsmith.store(), popsmith.tracked_models() -%}
    {%- if not models or popsmith.stored_format() != store.format_version %}{{ return('') }}{% endif -%}
    {%- set tests = popsmith.gating_tests(models) -%}
    {%- set attempted = results | selectattr('node.unique_id', 'in', models) | list -%}
    {%- set tested = results | selectattr('node.unique_id', 'in', tests) | rejectattr('status', 'eq', 'skipped')
        | list -%}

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

    {#- Tests alone can settle the last run, but only one that built all it was asked to. -#}
    {%- set last = popsmith.fetch('from ' ~ store.run_log ~ ' order by run_id desc limit 1') | first -%}
    {%- set awaits_tests = last and not last.is_pruned and (
        last.status == 'untested' or (last.status == 'failed' and last.reason.startswith('These tests'))
    ) -%}
    {%- if not (attempted or (tested and awaits_tests)) %}{{ return('') }}{% endif -%}

    {%- set builds = {} -%}
    {%- for build in popsmith.fetch(popsmith.latest_builds(store)) if build.model in models -%}
        {%- do builds.update({build.model: build}) -%}
    {%- endfor -%}
    {%- set broken = attempted | rejectattr('status', 'eq', 'success') | map(attribute='node.name') | list -%}
    {%- set verdict = popsmith.judge_run(store, models, builds, tests, broken) -%}
    {%- if attempted or verdict.is_whole -%}
        {%- do popsmith.close_run(store, last.run_id, verdict, models, builds) -%}
    {%- endif -%}
{%- endmacro %}
