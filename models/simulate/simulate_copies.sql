{{ config(enabled=popsmith.runs_simulate()) }}

{% set households = ref('popsmith', 'stg_households') %}
{% set plan = popsmith.stored_plan() %}

{% if plan %}
{{ popsmith.count_copies(plan, households) }}
{% endif %}
