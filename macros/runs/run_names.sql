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
