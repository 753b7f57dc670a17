{{ config(enabled=popsmith.has_setting('survey')) }}

{{ popsmith.from_plan(popsmith.stage_households) }}
