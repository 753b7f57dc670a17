{{ config(enabled=popsmith.has_setting('assemble')) }}

select person_id from {{ ref('popsmith', 'assembled_persons') }}
group by person_id
having count(*) > 1
