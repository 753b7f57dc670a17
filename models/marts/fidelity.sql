{{ config(enabled=popsmith.runs_simulate()) }}

{% set survey = {
    'households': ref('popsmith', 'stg_households'),
    'persons': popsmith.ref_with('survey.persons', 'stg_persons'),
} %}
{% set level = 'person' if survey.persons else 'household' %}
{% set population = ref('popsmith', 'simulated_' ~ level ~ 's') %}
{% set plan = popsmith.stored_plan() %}

{% if plan %}
{% set route = plan.simulate %}
{% set is_built = popsmith.can_read({'population': {'relation': population}}) %}
{% set rows = popsmith.fetch('select count(*) as n from ' ~ population)[0].n if is_built else 0 %}

with popsmith_respondents as materialized (
    {{ popsmith.survey_rows(plan, survey, level) }}
),

-- A large population is compared on about `fidelity_rows` rows. The golden ratio spreads them
-- evenly, and a constant limit lets the scan skip the rest.
popsmith_sampled as not materialized (
    select *
    from {{ population }}
    where ({{ level }}_id * 2654435769) & 4294967295 < {{ (2 ** 32 * route.fidelity_rows / (rows or 1)) | int }}
)

select *
from ({{ popsmith.fidelity(
    'popsmith_sampled', 'popsmith_respondents', route.categories, route.quantities, weight='_popsmith_weight'
) }})
{% endif %}
