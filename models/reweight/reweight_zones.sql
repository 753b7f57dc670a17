{{ config(enabled=popsmith.runs_reweight()) }}

{% set plan = popsmith.stored_plan() %}

{% if plan %}
-- One row per finest zone, with the coarser zones that it lies in.
{{ popsmith.stage_zones(plan.reweight.geography, plan.reweight.subset) }}
{% endif %}
