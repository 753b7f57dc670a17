{{ config(enabled=popsmith.runs_simulate()) }}

{% set inputs = {
    'households': ref('popsmith', 'stg_households'),
    'persons': popsmith.ref_with('survey.persons', 'stg_persons'),
    'copies': ref('popsmith', 'simulate_copies'),
    'fits': ref('popsmith', 'simulate_fits'),
    'pool': popsmith.ref_with('simulate.anneal', 'simulate_pool'),
    'annealed': popsmith.ref_with('simulate.anneal', 'simulate_annealed'),
} %}
{% set plan = popsmith.stored_plan() %}

{% if plan %}
{{ popsmith.simulated_population(plan, inputs, 'household') }}
{% endif %}
