{{ config(enabled=popsmith.runs_reweight()) }}

{{ popsmith.from_plan(
    popsmith.reweighted_fit,
    ref('popsmith', 'reweight_zones'),
    ref('popsmith', 'reweight_targets'),
    ref('popsmith', 'reweight_incidence'),
    ref('popsmith', 'reweight_solution'),
) }}
