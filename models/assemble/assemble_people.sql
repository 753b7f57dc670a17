{{ config(enabled=popsmith.has_setting('assemble')) }}

{% set plan = popsmith.stored_plan() %}

{% if plan %}
{% set route, latest = plan.assemble, namespace(name='the_people') %}

with {{ popsmith.named_tables(
    plan,
    [route.people] + route.ages + route.status + route.education + route.education | map(attribute='pyramid') | list
) }}

the_people as (
    {{ popsmith.expand_counts(
        popsmith.identifier(route.people.table), route.people.count, max_persons=plan.max_persons,
        check_totals=route.people.check_totals
    ) }}
),

{% for step in route.ages %}
people_with_ages as (
    {{ popsmith.assign_ages(latest.name, popsmith.identifier(step.table), **step.arguments) }}
),
{% set latest.name = 'people_with_ages' %}
{% endfor %}

{% for step in route.status %}
interpolated_shares as (
    select * replace (least(greatest(value, 0), 1) as value)
    from ({{ popsmith.interpolate_ages(popsmith.identifier(step.table), **step.arguments) }})
),

people_with_status as (
    {{ popsmith.status_by_age(
        latest.name, 'interpolated_shares', column=step.column, status=step.status, age=step.age, by=step.by,
        within=route.by + step.within, seed=step.seed
    ) }}
),
{% set latest.name = 'people_with_status' %}
{% endfor %}

{% for step in route.education %}
people_with_education as (
    {{ popsmith.education_status(
        latest.name, popsmith.identifier(step.table), popsmith.identifier(step.pyramid.table), **step.arguments
    ) }}
),
{% set latest.name = 'people_with_education' %}
{% endfor %}

{% for step in route.hours %}
people_with_hours as (
    {{ popsmith.student_hours(latest.name, **step.arguments) }}
),
{% set latest.name = 'people_with_hours' %}
{% endfor %}

keyed as (
    select *, {{ popsmith.random_key('person_id') }} as _popsmith_key from {{ latest.name }}
),

drawn as (
    select
        *,
        {{ popsmith.uniform('_popsmith_key', 'assemble/degree', plan.seed) }} as _popsmith_draw,
        {% for step in route.network if step.mean_degree %}
        case
            {% for limit in step.steps %}
            when _popsmith_draw < {{ popsmith.literal(limit) }} then {{ loop.index0 }}
            {% endfor %}
            else {{ step.steps | length }}
        end as _popsmith_degree
        {% else %}
        0 as _popsmith_degree
        {% endfor %}
    from keyed
)

select
    * exclude (_popsmith_key, _popsmith_draw, _popsmith_degree),
    {% for step in route.network if step.mean_degree %}
    -- No network has an odd total, so one person then has a friend fewer.
    (_popsmith_degree - if(
        person_id = min(if(_popsmith_degree > 0, person_id, null)) over circle, sum(_popsmith_degree) over circle % 2, 0
    ))::integer as network_degree
    {% endfor %}
from drawn
{% for step in route.network if step.mean_degree %}
window circle as (partition by {{ popsmith.identifiers(step.by) }} true)
{% endfor %}
{% endif %}
