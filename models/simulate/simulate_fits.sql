{{ config(enabled=popsmith.runs_simulate()) }}

{% set households = ref('popsmith', 'stg_households') %}
{% set copies = ref('popsmith', 'simulate_copies') %}
{% set draws = ref('popsmith', 'simulate_draws') %}
{% set plan = popsmith.stored_plan() %}

{% if plan %}
{% set zones = plan.simulate.zones %}

with popsmith_summaries as (
    {{ popsmith.draw_summaries(draws) }}
){% if zones %},

popsmith_stock as (
    select
        {{ popsmith.identifiers(zones.region, 'households') }}
        copies._popsmith_persons,
        copies._popsmith_copies
    from {{ copies }} as copies
    inner join {{ households }} as households on copies._popsmith_household = households._popsmith_household
),

popsmith_zones as (
    {{ popsmith.fit_zones(zones, 'popsmith_stock', '_popsmith_copies') }}
){% endif %}

select
    summaries,
    {% if zones %}
    (select fit from popsmith_zones as fit) as zones,  -- noqa: AL05
    {% endif %}
    {{ plan.simulate.drawing.steps | length + (1 if zones else 0) }} as steps
from popsmith_summaries
{% endif %}
