{# The people with their household, school and employer. #}
{% macro assembled_places(plan, people, homes, employers) -%}
    {%- set route, latest = plan.assemble, namespace(name='housed_people') -%}
    with {{ popsmith.named_tables(plan, route.schools | map(attribute='table')) }}

    housed_people as (select * from {{ homes }} inner join {{ people }} using (person_id))

    {%- for step in route.schools %},
    people_with_schools as ({{ popsmith.assign_schools(
        latest.name, popsmith.identifier(step.table), **dict(popsmith.macro_options(step), household='household_id')
    ) }})
    {%- set latest.name = 'people_with_schools' %}
    {%- endfor %}

    {%- for step in route.employers %},
    people_with_jobs as ({{ popsmith.assign_employers(
        latest.name, employers | string, workers=step.workers, staff='staff', keep=step.industry, by=step.by,
        seed=step.seed
    ) }})
    {%- set latest.name = 'people_with_jobs' %}
    {%- endfor %}

    select * from {{ latest.name }}
{%- endmacro %}
