{% macro publish_run(run) -%}
    {%- set store = popsmith.require_store() -%}
    {%- set found = popsmith.find_run(store, run) -%}
    {%- if found.status != 'passed' -%}
        {%- do exceptions.raise_compiler_error(
            'Run ' ~ found.run_id ~ ' is ' ~ found.status ~ ', and only a run that passed can be published. '
                ~ found.reason
        ) -%}
    {%- endif -%}
    {%- do run_query('begin transaction; ' ~ popsmith.publish_views(store, found.run_id, found.scenario)) -%}
    {%- do run_query(popsmith.define_from_run(store) ~ ' commit;') -%}
    {%- set schema = popsmith.published_name(store, found.scenario) -%}
    {%- do print('Run ' ~ found.run_id ~ ' is published in schema ' ~ schema ~ '.') -%}
{%- endmacro %}
