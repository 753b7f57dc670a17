{{ config(enabled=popsmith.has_setting('assemble')) }}

{% set persons = ref('popsmith', 'assembled_persons') %}
{% set homes = ref('popsmith', 'assemble_homes') %}
{% set plan = popsmith.stored_plan() %}

{% if plan %}
with sized as (
    select household_id, {{ popsmith.identifiers(plan.assemble.by) }} count(*) as household_size
    from {{ persons }}
    group by all
)
{%- if plan.assemble.households %},

types as (select distinct household_id, household_type from {{ homes }})
{%- endif %}

select * from sized
{% if plan.assemble.households %}
inner join types using (household_id)
{% endif %}
{% endif %}
