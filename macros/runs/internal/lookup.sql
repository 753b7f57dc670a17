{# A condition on the run log. The base settings are the scenario none. #}
{% macro in_scenario(scenario) -%}
    (scenario is not distinct from {{ popsmith.literal(scenario) }})
{%- endmacro %}


{#
    A select of (name, run_id): every way to name a run, as seen from one scenario. A label means its
    newest run that passed, if any did, and a scenario's name its published run.
#}
{% macro run_names(store, scenario) -%}
    with kept as (
        select *, {{ popsmith.in_scenario(scenario) }} as is_own
        from {{ store.run_log }}
        where not is_pruned and status <> 'running'
    )

    select run_id::varchar as name, run_id from kept
    union all
    select label, arg_max(run_id, (is_own, status = 'passed', run_id)) from kept where label is not null group by label
    union all
    select 'published', run_id from kept where is_published and is_own
    union all
    select 'latest', max(run_id) from kept where is_own having count(*) > 0
    union all
    select coalesce(scenario, 'base') as name, run_id from kept
    where is_published and name not in (select label from kept where label is not null)
{%- endmacro %}


{# A select of each run's marts. `name` is a mart's alias, and `model` its name in dbt. #}
{% macro run_outputs(store) -%}
    select outputs.*, split_part(builds.model, '.', 3) as model
    from (select run_id, invocation_id, unnest(outputs, recursive := true) from {{ store.run_log }}) as outputs
    inner join (select distinct stored_as, model from {{ store.build_log }}) as builds using (stored_as)
{%- endmacro %}


{# All of a run's marts. #}
{% macro marts_of(store, record) -%}
    {{ return(popsmith.fetch('from (' ~ popsmith.run_outputs(store) ~ ') where run_id = ' ~ record.run_id)) }}
{%- endmacro %}


{# One of a run's marts, by its alias or its name in dbt, or none. #}
{% macro find_output(store, run_id, relation) -%}
    {%- set name = popsmith.literal(relation) -%}
    {{ return(popsmith.fetch(
        'from (' ~ popsmith.run_outputs(store) ~ ') where run_id = ' ~ run_id ~ ' and ' ~ name ~ ' in (name, model)'
        ~ ' order by name <> ' ~ name ~ ' limit 1'
    ) | first or none) }}
{%- endmacro %}


{# A run's row, by id, label, scenario, 'latest' or 'published'. #}
{% macro find_run(store, run) -%}
    {%- set names = popsmith.run_names(store, popsmith.scenario()) -%}
    {%- set found = popsmith.fetch(
        'from ' ~ store.run_log ~ ' semi join (from (' ~ names ~ ') where name = ' ~ popsmith.literal(run | string)
        ~ ') using (run_id)'
    ) -%}
    {%- if not found -%}
        {%- set known = popsmith.fetch('from (' ~ names ~ ') order by run_id desc, name limit 12') -%}
        {%- do exceptions.raise_compiler_error(
            "There is no run '" ~ run ~ "', or it was pruned."
                ~ (' The newest are: ' ~ known | join(', ', attribute='name') ~ '.' if known else '')
        ) -%}
    {%- endif -%}
    {{ return(found[0]) }}
{%- endmacro %}


{# The scenario's good run before the latest build: the published one if it is earlier, else the newest that passed. #}
{% macro previous_run() -%}
    {%- if not execute or not popsmith.store_is_current() %}{{ return(none) }}{% endif -%}
    {%- set store = popsmith.store() -%}
    {%- set query -%}
        select * from {{ store.run_log }}
        where
            status = 'passed' and not is_pruned and {{ popsmith.in_scenario(popsmith.scenario()) }}
            and run_id < (select max(run_id) from {{ store.build_log }})
        order by is_published desc, run_id desc
        limit 1
    {%- endset -%}
    {{ return(popsmith.fetch(query) | first or none) }}
{%- endmacro %}


{# SQL for the id of the run that this dbt invocation opened. #}
{% macro current_run(store) -%}
    (select run_id from {{ store.run_log }} where invocation_id = '{{ invocation_id }}')
{%- endmacro %}


{% macro latest_builds(store) -%}
    select * from {{ store.build_log }} qualify run_id = max(run_id) over (partition by model)
{%- endmacro %}


{% macro is_reserved_name(label) -%}
    {{ return(label is not none and modules.re.fullmatch('[0-9]*|latest|published', label | string) is not none) }}
{%- endmacro %}


{% macro check_label(label) -%}
    {%- if popsmith.is_reserved_name(label) -%}
        {%- do exceptions.raise_compiler_error(
            "A run cannot be labelled '" ~ label ~ "': numbers are run ids, and 'latest' and 'published' are taken."
        ) -%}
    {%- endif -%}
    {{ return(none if label is none else label | string) }}
{%- endmacro %}
