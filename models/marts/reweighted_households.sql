{{ config(enabled=popsmith.draws_households()) }}

{% set households = ref('popsmith', 'stg_households') %}
{% set zones = ref('popsmith', 'reweight_zones') %}
{% set solution = ref('popsmith', 'reweight_solution') %}
{% set plan = popsmith.stored_plan() %}

{% if plan %}
{% set levels = plan.reweight.geography.levels %}

with copies as (
    {{ popsmith.drawn_copies(plan, solution, households) }}
),

-- Otherwise DuckDB joins the zones last, and holds every copy of every column to do so.
placed as materialized (
    select
        copies.household_id,
        copies.unit_id,
        zones._popsmith_levels
    from copies
    inner join {{ zones }} as zones on copies.zone_id = zones._popsmith_zone
)

select
    placed.household_id,
    households._popsmith_source_household as source_household_id,
    {{ popsmith.identifiers(levels, 'placed._popsmith_levels') }}
    {{ popsmith.survey_columns(plan, 'households') }}
from placed
inner join {{ households }} as households on placed.unit_id = households._popsmith_household
{% endif %}
