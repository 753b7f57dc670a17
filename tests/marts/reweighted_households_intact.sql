{{ config(enabled=popsmith.draws_households() and popsmith.has_setting('survey.persons')) }}

{% set persons = ref('popsmith', 'reweighted_persons') %}
{% set households = ref('popsmith', 'reweighted_households') %}
{% set survey = ref('popsmith', 'stg_households') %}
{% set plan = popsmith.stored_plan() %}

{% if plan %}
-- Every copy has the members that its survey household has, all in the household's own zone.
with popsmith_sized as (
    select
        copies.*,
        survey._popsmith_persons
    from {{ households }} as copies
    left join {{ survey }} as survey on copies.source_household_id = survey._popsmith_source_household
)

select *
from ({{ popsmith.test_households_intact(
    persons, 'popsmith_sized', size='_popsmith_persons',
    household_columns=['source_household_id'] + plan.reweight.geography.levels[-1:]
) }})
{% else %}
select 1 as dry_run where false
{% endif %}
