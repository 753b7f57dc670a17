{{ config(enabled=popsmith.runs_reweight()) }}

{{ popsmith.from_plan(
    popsmith.solve_weights,
    ref('popsmith', 'reweight_units'),
    ref('popsmith', 'reweight_zones'),
    ref('popsmith', 'reweight_targets'),
) }}
