{{ config(enabled=popsmith.runs_reweight()) }}

with reports as (
    select unnest(convergence, recursive := true) as report
    from {{ ref('popsmith', 'reweight_solution') }}
)

select distinct * from reports
order by zone
