{{ config(enabled=popsmith.runs_simulate() and popsmith.has_setting('simulate.anneal')) }}

{% set inputs = {
    'households': ref('popsmith', 'stg_households'),
    'persons': popsmith.ref_with('survey.persons', 'stg_persons'),
    'copies': ref('popsmith', 'simulate_copies'),
    'fits': ref('popsmith', 'simulate_fits'),
} %}
{% set plan = popsmith.stored_plan() %}

{% if plan %}
{% set population = plan.simulate.population %}

with {{ popsmith.route_ctes(plan, inputs) }}

popsmith_pool as (
    {{ popsmith.annealing_pool(
        plan.simulate.anneal, population.household, population.person or population.household
    ) }}
)

select * from popsmith_pool
{% endif %}
