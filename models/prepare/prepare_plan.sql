{{ config(enabled=popsmith.has_setting('prepare')) }}

-- depends_on: {{ ref('popsmith', 'stg_settings') }}

select {{ popsmith.literal(tojson(popsmith.plan_preparation(popsmith.settings() or {'prepare': none}))) }} as plan
