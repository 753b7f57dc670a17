{{ config(enabled=popsmith.has_setting('assemble')) }}

{% set people = ref('popsmith', 'assemble_people') %}
{% set homes = ref('popsmith', 'assemble_homes') %}
{% set employers = popsmith.ref_with('assemble.employers', 'assembled_employers') %}
{% set plan = popsmith.stored_plan() %}

{% if plan %}
{% set route, latest = plan.assemble, namespace(name='housed_people') %}

with {{ popsmith.named_tables(plan, route.schools) }}

housed_people as (
    select * from {{ homes }}
    inner join {{ people }} using (person_id)
)
{%- for step in route.schools %},

people_with_schools as (
    {{ popsmith.assign_schools(latest.name, popsmith.identifier(step.table), **step.arguments) }}
)
{%- set latest.name = 'people_with_schools' %}
{%- endfor %}
{%- for step in route.employers %},

people_with_jobs as (
    {{ popsmith.assign_employers(
        latest.name, employers | string, workers=step.workers, staff='staff', keep=step.industry, by=step.by,
        seed=step.seed, check_totals=false
    ) }}
)
{%- set latest.name = 'people_with_jobs' %}
{%- endfor %}

select * from {{ latest.name }}
{% endif %}
