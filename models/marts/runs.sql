{{ config(enabled=popsmith.settings() is not none, materialized='popsmith_view') }}

select * from {{ popsmith.store().run_log }}
