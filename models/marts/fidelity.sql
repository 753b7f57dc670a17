{{ config(enabled=popsmith.runs_simulate()) }}

{% set survey = popsmith.staged_survey() %}
{% set population = ref('popsmith', 'simulated_persons' if survey.persons else 'simulated_households') %}
{% set plan = popsmith.stored_plan() %}

{% if plan %}
{% set route = plan.simulate %}

with popsmith_respondents as materialized (
    {{ popsmith.compared_respondents(plan, survey) }}
),

popsmith_sampled as (
    {{ popsmith.sampled_population(route, population) }}
)

select *
from ({{ popsmith.measure_sides(
    'popsmith_fidelity', 'popsmith_sampled', 'popsmith_respondents',
    {'categories': route.categories, 'quantities': route.quantities}
) }})
{% endif %}
