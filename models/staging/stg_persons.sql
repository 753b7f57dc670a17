{{ config(enabled=popsmith.has_setting('survey.persons')) }}

{{ popsmith.from_plan(popsmith.stage_persons, ref('popsmith', 'stg_households')) }}
