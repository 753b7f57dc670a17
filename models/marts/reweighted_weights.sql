{{ config(enabled=popsmith.runs_reweight()) }}

{% set households = ref('popsmith', 'stg_households') %}
{% set zones = ref('popsmith', 'reweight_zones') %}
{% set units = ref('popsmith', 'reweight_units') %}
{% set solution = ref('popsmith', 'reweight_solution') %}
{% set plan = popsmith.stored_plan() %}

{% if plan %}
{{ popsmith.unit_weights(plan, households, zones, units, solution) }}
{% endif %}
