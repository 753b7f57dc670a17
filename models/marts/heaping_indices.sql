{{ config(enabled=popsmith.has_setting('heaping') and popsmith.has_setting('survey')) }}

{{ popsmith.from_plan(
    popsmith.heaping_by_source,
    ref('popsmith', 'stg_households'),
    ref('popsmith', 'stg_persons') if popsmith.has_setting('survey.persons') else none,
    popsmith.population_marts(),
) }}
