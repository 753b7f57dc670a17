{{ config(enabled=popsmith.runs_reweight()) }}

{% set weights = ref('popsmith', 'reweighted_weights') %}
{% set plan = popsmith.stored_plan() %}

{% if plan %}
select * from ({{ popsmith.test_weights_within_bounds(weights, 'real_weight', **plan.reweight.bounds) }})
{% if plan.reweight.integerise != 'none' %}
union all
select * from ({{ popsmith.test_weights_within_bounds(weights, 'integer_weight', **plan.reweight.bounds) }})
{% endif %}
{% else %}
select 1 as dry_run where false
{% endif %}
