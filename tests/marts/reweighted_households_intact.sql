{{ config(enabled=popsmith.draws_households() and popsmith.has_setting('survey.persons')) }}

{{ popsmith.from_plan(
    popsmith.check_reweighted_households,
    ref('popsmith', 'reweighted_persons'),
    ref('popsmith', 'reweighted_households'),
    ref('popsmith', 'stg_households'),
) }}
