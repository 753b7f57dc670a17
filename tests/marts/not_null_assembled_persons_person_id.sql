{{ config(enabled=popsmith.has_setting('assemble')) }}

select person_id from {{ ref('popsmith', 'assembled_persons') }}
where person_id is null
