{{ config(enabled=popsmith.has_setting('assemble')) }}

select household_id from {{ ref('popsmith', 'assembled_households') }}
group by household_id
having count(*) > 1
