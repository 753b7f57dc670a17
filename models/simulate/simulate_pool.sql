{{ config(enabled=popsmith.runs_simulate() and popsmith.has_setting('simulate.anneal')) }}

{% set inputs = popsmith.simulation_inputs() %}
{% set plan = popsmith.stored_plan() %}

{% if plan %}
with {{ popsmith.route_ctes(plan, inputs) }}

popsmith_pool as (
    {{ popsmith.annealing_pool(
        plan.simulate.anneal, 'popsmith_household_rows', 'popsmith_' ~ plan.simulate.levels[-1] ~ '_rows'
    ) }}
)

select * from popsmith_pool
{% endif %}
