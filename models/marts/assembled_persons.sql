{{ config(enabled=popsmith.has_setting('assemble')) }}

{% set people = ref('popsmith', 'assemble_people') %}
{% set homes = ref('popsmith', 'assemble_homes') %}
{% set employers = popsmith.ref_with('assemble.employers', 'assembled_employers') %}
{% set plan = popsmith.stored_plan() %}

{% if plan %}
{% set route, latest = plan.assemble, namespace(name='housed_people') %}
{% set flows = route.employers | map(attribute='flows') | select | list %}
{% set distances = namespace(name=none) %}

with {{ popsmith.named_tables(plan, route.schools + route.zones + flows) }}

{% for step in route.zones %}
{% set distances.name = popsmith.identifier(step.table if step.distance else 'distances in ' ~ step.table) %}
{% if not step.distance %}
{{ distances.name }} as ({{ popsmith.zone_distances(popsmith.identifier(step.table), **step.arguments) }}),
{% endif %}
{% endfor %}

housed_people as (
    select person_id, homes.household_id, homes.household_role, people.* exclude (person_id)
    from {{ homes }} as homes
    inner join {{ people }} as people using (person_id)
)
{%- for step in route.schools %},

people_with_schools as (
    {{ popsmith.assign_schools(
        latest.name, popsmith.identifier(step.table), distances.name if step.zone else none, **step.arguments
    ) }}
)
{%- set latest.name = 'people_with_schools' %}
{%- endfor %}
{%- for step in route.employers %},

people_with_jobs as (
    {{ popsmith.assign_employers(
        latest.name, employers | string, distances.name if step.zone and not step.flows else none,
        step.flows and popsmith.identifier(step.flows.table), **step.hiring
    ) }}
)
{%- set latest.name = 'people_with_jobs' %}
{%- endfor %}
{%- for step in route.teachers %},

people_with_teachers as (
    {{ popsmith.assign_teachers(latest.name, **step.arguments) }}
)
{%- set latest.name = 'people_with_teachers' %}
{%- endfor %}

select {{ latest.name }}.*{% for tie in route.ties %}, homes.{{ tie }}{% endfor %}
from {{ latest.name }}
inner join {{ homes }} as homes using (person_id)
{% endif %}
