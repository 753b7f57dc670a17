{{ config(enabled=popsmith.runs_reweight()) }}

{% set zones = ref('popsmith', 'reweight_zones') %}
{% set plan = popsmith.stored_plan() %}

{% if plan %}
{{ popsmith.stage_targets(plan.reweight, zones, whole_totals=plan.reweight.integerise != 'none') }}
{% endif %}
