{{ config(enabled=popsmith.settings() is not none, materialized='view') }}

select * from {{ popsmith.store().run_log }}
