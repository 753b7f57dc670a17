{{ config(enabled=popsmith.has_setting('survey')) }}

{{ popsmith.from_plan(
    popsmith.from_corrected_survey,
    ref('popsmith', 'corrected_survey') if popsmith.corrects_heaping() else none,
    popsmith.stage_households,
) }}
