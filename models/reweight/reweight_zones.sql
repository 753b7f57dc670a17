{{ config(enabled=popsmith.runs_reweight()) }}

{{ popsmith.from_plan(
    popsmith.reweight_zones,
) }}
