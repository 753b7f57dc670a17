{{ config(enabled=popsmith.has_setting('survey.persons')) }}

{% set corrected = ref('popsmith', 'corrected_survey') if popsmith.corrects_heaping() else none %}
{% set households = ref('popsmith', 'stg_households') %}
{% set plan = popsmith.stored_plan() %}

{% if plan %}
{% if corrected %}{% do plan.survey[plan.heaping.table].update(sql=corrected | string) %}{% endif %}
{{ popsmith.stage_persons(plan, households) }}
{% endif %}
