{{ config(enabled=popsmith.has_setting('survey')) }}

{% set corrected = ref('popsmith', 'corrected_survey') if popsmith.corrects_heaping() else none %}
{% set plan = popsmith.stored_plan() %}

{% if plan %}
{% if corrected %}{% do plan.survey[plan.heaping.table].update(sql=corrected | string) %}{% endif %}
{{ popsmith.stage_households(plan) }}
{% endif %}
