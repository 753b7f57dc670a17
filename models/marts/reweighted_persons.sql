{{ config(enabled=popsmith.draws_households() and popsmith.has_setting('survey.persons')) }}

{{ popsmith.from_plan(
    popsmith.reweighted_population,
    ref('popsmith', 'stg_households'),
    ref('popsmith', 'reweight_zones'),
    ref('popsmith', 'reweight_solution'),
    ref('popsmith', 'stg_persons'),
) }}
