{{ config(enabled=popsmith.runs_reweight()) }}

{% set zones = ref('popsmith', 'reweight_zones') %}
{% set targets = ref('popsmith', 'reweight_targets') %}
{% set incidence = ref('popsmith', 'reweight_incidence') %}
{% set solution = ref('popsmith', 'reweight_solution') %}
{% set plan = popsmith.stored_plan() %}

{% if plan %}
-- Each target beside what the weights achieve, added up again from the survey's rows.
{{ popsmith.reweighted_fit(plan, zones, targets, incidence, solution, with_errors=true) }}
{% endif %}
