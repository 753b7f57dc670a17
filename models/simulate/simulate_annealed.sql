{{ config(enabled=popsmith.runs_simulate() and popsmith.has_setting('simulate.anneal')) }}

{% set inputs = {
    'households': ref('popsmith', 'stg_households'),
    'persons': popsmith.ref_with('survey.persons', 'stg_persons'),
    'copies': ref('popsmith', 'simulate_copies'),
    'fits': ref('popsmith', 'simulate_fits'),
} %}
{% set pool = ref('popsmith', 'simulate_pool') %}
{% set plan = popsmith.stored_plan() %}

{% if plan %}
{% set population = plan.simulate.population %}

with {{ popsmith.route_ctes(plan, inputs) }}

popsmith_annealed as (
    {{ popsmith.annealing_solution(
        dict(plan.simulate.anneal, max_persons=plan.max_persons),
        population.household, population.person or population.household, pool
    ) }}
)

select * from popsmith_annealed
{% endif %}
