{{ config(enabled=popsmith.runs_reweight()) }}

{% set households = ref('popsmith', 'stg_households') %}
{% set zones = ref('popsmith', 'reweight_zones') %}
{% set incidence = ref('popsmith', 'reweight_incidence') %}
{% set plan = popsmith.stored_plan() %}

{% if plan %}
-- Households that the controls cannot tell apart form a class, and the solver sees only classes.
{{ popsmith.classify_units(plan, households, zones, incidence) }}
{% endif %}
