{{ config(enabled=popsmith.runs_simulate()) }}

{% set households = ref('popsmith', 'stg_households') %}
{% set plan = popsmith.stored_plan() %}

{% if plan %}
-- How often each survey household is copied, with the running sums that number the copies.
{{ popsmith.count_copies(plan, households) }}
{% endif %}
