{{ config(enabled=popsmith.runs_reweight()) }}

{{ popsmith.from_plan(
    popsmith.unit_weights,
    ref('popsmith', 'stg_households'),
    ref('popsmith', 'reweight_zones'),
    ref('popsmith', 'reweight_units'),
    ref('popsmith', 'reweight_solution'),
) }}
