{{ config(enabled=popsmith.runs_simulate() and popsmith.has_setting('simulate.anneal')) }}

{% set inputs = popsmith.simulation_inputs() %}
{% set pool = ref('popsmith', 'simulate_pool') %}
{% set plan = popsmith.stored_plan() %}

{% if plan %}
with {{ popsmith.route_ctes(plan, inputs) }}

popsmith_annealed as (
    {{ popsmith.annealing_solution(
        dict(plan.simulate.anneal, max_persons=plan.max_persons),
        'popsmith_household_rows', 'popsmith_' ~ plan.simulate.levels[-1] ~ '_rows', pool
    ) }}
)

select * from popsmith_annealed
{% endif %}
