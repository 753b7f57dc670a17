{{ config(enabled=popsmith.runs_reweight()) }}

{{ popsmith.from_plan(
    popsmith.reweight_incidence,
    ref('popsmith', 'stg_households'),
    ref('popsmith', 'stg_persons') if popsmith.has_setting('survey.persons') else none,
) }}
