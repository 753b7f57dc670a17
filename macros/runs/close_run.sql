{# Records the verdict and, for a run that passed, publishes it in the same transaction. #}
{% macro close_run(store, run_id, verdict, models, builds) -%}
    {%- do run_query('begin transaction; ' ~ popsmith.record_run(store, run_id, verdict, models, builds)) -%}
    {%- if verdict.status == 'passed' -%}
        {%- do run_query(popsmith.drop_retired_marts(store, models) ~ popsmith.publish_views(store, run_id)) -%}
    {%- endif -%}
    {%- do run_query(popsmith.define_from_run(store) ~ ' commit;') -%}

    {%- if verdict.status != 'passed' -%}
        {%- do log('popsmith did not publish run ' ~ run_id ~ '. ' ~ verdict.reason, info=true) -%}
        {{ return('') }}
    {%- endif -%}
    {%- do log('popsmith published run ' ~ run_id ~ ' in schema ' ~ store.published_name ~ '.', info=true) -%}
    {%- if (popsmith.settings() or {}).get('report') is not none %}{% do popsmith.write_report(run_id) %}{% endif -%}
    {%- set retention = (popsmith.settings() or {}).get('keep_runs') -%}
    {%- if retention %}{% do popsmith.prune_runs(keep=retention | int) %}{% endif -%}
{%- endmacro %}
