{{ config(enabled=popsmith.runs_reweight()) }}

{% set plan = popsmith.stored_plan() %}

{% if plan %}
{{ popsmith.stage_zones(plan.reweight.geography, plan.reweight.subset) }}
{% endif %}
