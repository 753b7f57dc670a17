{{ config(enabled=popsmith.settings() is not none) }}

-- depends_on: {{ ref('popsmith', 'stg_settings') }}

select {{ popsmith.literal(tojson(popsmith.plan_for(popsmith.settings()))) }} as plan
