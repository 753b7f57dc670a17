{{ config(enabled=popsmith.runs_simulate()) }}

{% set inputs = {
    'households': ref('popsmith', 'stg_households'),
    'persons': popsmith.ref_with('survey.persons', 'stg_persons'),
    'copies': ref('popsmith', 'simulate_copies'),
} %}
{% set plan = popsmith.stored_plan() %}

{% if plan %}
{% set route, surveys = plan.simulate, {} %}
{% for level in route.population %}
{% do surveys.update({level: popsmith.survey_rows(plan, inputs, level)}) %}
{% endfor %}
{% do route.update(steps=popsmith.ask_python(
    'simulate.plan.cells:reuse_cells',
    {'route': route, 'surveys': surveys, 'copies': inputs.copies | string},
    {'copies': {'relation': inputs.copies}}
) or route.steps) %}

-- Without stored fits, the pipeline fits each step on the population that the steps before it drew.
with {{ popsmith.route_ctes(plan, inputs) }}

popsmith_counted as (
    select {{ route.steps | length }} as steps
)

select
    {% for step in route.steps %}
    (select fit from {{ step.name }} as fit) as {{ step.name }},  -- noqa: AL05
    {% endfor %}
    steps
from popsmith_counted
{% endif %}
