{{ config(enabled=popsmith.runs_reweight()) }}

{% set households = ref('popsmith', 'stg_households') %}
{% set persons = popsmith.ref_with('survey.persons', 'stg_persons') %}
{% set plan = popsmith.stored_plan() %}

{% if plan %}
-- What each survey household adds to each control.
{{ popsmith.stage_incidence(plan.reweight, households, persons) }}
{% endif %}
