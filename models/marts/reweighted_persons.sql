{{ config(enabled=popsmith.draws_households() and popsmith.has_setting('survey.persons')) }}

{% set households = ref('popsmith', 'stg_households') %}
{% set persons = ref('popsmith', 'stg_persons') %}
{% set zones = ref('popsmith', 'reweight_zones') %}
{% set solution = ref('popsmith', 'reweight_solution') %}
{% set plan = popsmith.stored_plan() %}

{% if plan %}
{% set levels = plan.reweight.geography.levels %}

with copies as (
    {{ popsmith.drawn_copies(plan, solution, households) }}
)

select
    copies.persons_before + persons._popsmith_member as person_id,
    copies.household_id,
    persons._popsmith_source_person as source_person_id,
    households._popsmith_source_household as source_household_id,
    {{ popsmith.identifiers(levels, 'zones._popsmith_levels') }}
    {{ popsmith.survey_columns(plan, 'persons') }}
from copies
inner join {{ zones }} as zones on copies.zone_id = zones._popsmith_zone
inner join {{ households }} as households on copies.unit_id = households._popsmith_household
inner join {{ persons }} as persons on copies.unit_id = persons._popsmith_household
{% endif %}
