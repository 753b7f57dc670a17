{{ config(enabled=popsmith.has_setting('assemble')) }}

select household_id from {{ ref('popsmith', 'assembled_persons') }}
where household_id is null
