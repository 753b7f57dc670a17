{{ config(enabled=popsmith.draws_households()) }}

{{ popsmith.from_plan(
    popsmith.reweighted_population,
    ref('popsmith', 'stg_households'),
    ref('popsmith', 'reweight_zones'),
    ref('popsmith', 'reweight_solution'),
) }}
