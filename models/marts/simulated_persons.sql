{{ config(enabled=popsmith.runs_simulate() and popsmith.has_setting('survey.persons')) }}

-- Its data test needs the households, so selecting this model has to build them.
-- depends_on: {{ ref('popsmith', 'simulated_households') }}
{% set inputs = popsmith.simulation_inputs() %}
{% set pool = popsmith.ref_with('simulate.anneal', 'simulate_pool') %}
{% set annealed = popsmith.ref_with('simulate.anneal', 'simulate_annealed') %}
{% set plan = popsmith.stored_plan() %}

{% if plan %}
{{ popsmith.simulated_population(plan, inputs, 'person', pool, annealed) }}
{% endif %}
