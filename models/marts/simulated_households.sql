{{ config(enabled=popsmith.runs_simulate()) }}

{% set inputs = popsmith.simulation_inputs() %}
{% set pool = popsmith.ref_with('simulate.anneal', 'simulate_pool') %}
{% set annealed = popsmith.ref_with('simulate.anneal', 'simulate_annealed') %}
{% set plan = popsmith.stored_plan() %}

{% if plan %}
{{ popsmith.simulated_population(plan, inputs, 'household', pool, annealed) }}
{% endif %}
