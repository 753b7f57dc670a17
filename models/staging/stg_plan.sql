{{ config(enabled=popsmith.settings() is not none) }}

-- depends_on: {{ ref('popsmith', 'stg_settings') }}

{% set plan = popsmith.plan_for(popsmith.settings()) %}

select
    {{ popsmith.literal(tojson(plan)) }} as plan,
    {{ popsmith.input_fingerprints(plan) }} as inputs
