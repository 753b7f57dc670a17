{{ config(enabled=popsmith.corrects_heaping()) }}

{{ popsmith.from_plan(popsmith.corrected_survey) }}
