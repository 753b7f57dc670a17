{{ config(enabled=popsmith.runs_reweight()) }}

{% set units = ref('popsmith', 'reweight_units') %}
{% set zones = ref('popsmith', 'reweight_zones') %}
{% set targets = ref('popsmith', 'reweight_targets') %}
{% set plan = popsmith.stored_plan() %}

{% if plan %}
-- Python finds the real weights of each zone and class, and rounds them to copies of households.
{{ popsmith.solve_weights(plan, units, zones, targets) }}
{% endif %}
