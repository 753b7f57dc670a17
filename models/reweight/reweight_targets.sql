{{ config(enabled=popsmith.runs_reweight()) }}

{% set households = ref('popsmith', 'stg_households') %}
{% set incidence = ref('popsmith', 'reweight_incidence') %}
{% set zones = ref('popsmith', 'reweight_zones') %}
{% set plan = popsmith.stored_plan() %}

{% if plan %}
-- One row per control and zone, whatever layout its table has.
{{ popsmith.stage_targets(
    plan.reweight, zones, households, incidence, whole_totals=plan.reweight.integerise != 'none'
) }}
{% endif %}
