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
),

popsmith_population as not materialized (
    select *, household_id as _popsmith_household from {{ population }}
)

select *
from ({{ popsmith.disclosure_measures(
    'popsmith_population', 'popsmith_sampled', 'popsmith_respondents',
    {'categories': route.categories, 'quantities': route.quantities, 'key_sets': route.disclosure_keys or [[]]},
    survey.persons
) }})
{% endif %}
