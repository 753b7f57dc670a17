{{ config(enabled=popsmith.has_setting('checks.distribution')) }}

-- depends_on: {{ ref('popsmith', 'stg_households') }}
-- depends_on: {{ ref('popsmith', 'stg_persons') if popsmith.has_setting('survey.persons') }}

{{ popsmith.configured_checks(
    'distribution', popsmith.setting('checks.distribution'), popsmith.close_to_survey
) }}
