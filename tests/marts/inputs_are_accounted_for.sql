{{ config(enabled=popsmith.settings() is not none) }}

select * from {{ ref('popsmith', 'input_audit') }}
where rows_unexplained != 0 or total_unexplained != 0
