{{ config(enabled=popsmith.runs_reweight()) }}

{% set units = ref('popsmith', 'reweight_units') %}
{% set zones = ref('popsmith', 'reweight_zones') %}
{% set targets = ref('popsmith', 'reweight_targets') %}
{% set plan = popsmith.stored_plan() %}

{% if plan %}
{{ popsmith.solve_weights(plan, units, zones, targets) }}
{% endif %}
