{# A select of (name, run_id): every way to name a run. A label means its newest run that passed, if any did. #}
{% macro run_names(store) -%}
    with kept as (
        select * from {{ store.run_log }} where not is_pruned and status <> 'running'
    )

    select run_id::varchar as name, run_id from kept
    union all
    select label, arg_max(run_id, (status = 'passed', run_id)) from kept where label is not null group by label
    union all
    select 'published', run_id from kept where is_published
    union all
    select 'latest', max(run_id) from kept having count(*) > 0
{%- endmacro %}


{# A run's row, by id, label, 'latest' or 'published'. #}
{% macro find_run(store, run) -%}
    {%- set names = popsmith.run_names(store) -%}
    {%- set found = popsmith.fetch(
        'from ' ~ store.run_log ~ ' semi join (from (' ~ names ~ ') where name = ' ~ popsmith.literal(run | string)
        ~ ') using (run_id)'
    ) -%}
    {%- if not found -%}
        {%- set known = popsmith.fetch('from (' ~ names ~ ') order by run_id desc, name limit 12') -%}
        {%- do exceptions.raise_compiler_error(
            "There is no run '" ~ run ~ "', or it was pruned. The newest are: " ~ known | join(', ', attribute='name')
                ~ '.'
        ) -%}
    {%- endif -%}
    {{ return(found[0]) }}
{%- endmacro %}


{# The good run before the latest build: the published one if it is earlier, else the newest that passed. #}
{% macro previous_run() -%}
    {%- if not execute or popsmith.stored_format() is none %}{{ return(none) }}{% endif -%}
    {%- set store = popsmith.require_store() -%}
    {%- set query -%}
        select * from {{ store.run_log }}
        where status = 'passed' and not is_pruned and run_id < (select max(run_id) from {{ store.build_log }})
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


{% macro check_label(label) -%}
    {%- if label is not none and modules.re.fullmatch('[0-9]*|latest|published', label | string) -%}
        {%- do exceptions.raise_compiler_error(
            "A run cannot be labelled '" ~ label ~ "': numbers are run ids, and 'latest' and 'published' are taken."
        ) -%}
    {%- endif -%}
    {{ return(none if label is none else label | string) }}
{%- endmacro %}
