{{ config(enabled=popsmith.runs_reweight()) }}

{{ popsmith.from_plan(
    popsmith.classify_units,
    ref('popsmith', 'stg_households'),
    ref('popsmith', 'reweight_zones'),
    ref('popsmith', 'reweight_incidence'),
) }}
