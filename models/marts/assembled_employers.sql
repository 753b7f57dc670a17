{{ config(enabled=popsmith.has_setting('assemble.employers')) }}

{% set people = ref('popsmith', 'assemble_people') %}
{% set homes = ref('popsmith', 'assemble_homes') %}
{% set plan = popsmith.stored_plan() %}

{% if plan %}
{% set step = plan.assemble.employers[0] %}

with {{ popsmith.named_tables(plan, [step] + [step.flows] | select | list) }}

{% if step.size %}
housed as (select person_id, household_id, household_role from {{ homes }}),

workers as (
    select {{ popsmith.identifiers(step.by) }} count(*) as _popsmith_staff
    from {{ people }}
    inner join housed using (person_id)
    where {{ step.workers }}
    group by all
),

{% if step.flows %}
{% set flow = 'try_cast(' ~ popsmith.identifier(step.flows.count) ~ ' as double)' %}
arrivals as (
    select
        {{ popsmith.identifier(step.flows.destination) }} as zone,
        {{ popsmith.exact_sum('if(' ~ flow ~ ' between 0 and 1e15, ' ~ flow ~ ', 0)') }} as flow
    from {{ popsmith.identifier(step.flows.table) }}
    group by all
),

-- The workers may be more or fewer than the table's.
commuters as (
    select
        zone as {{ popsmith.identifier(step.employer_zone) }},
        ceil(flow * (select sum(_popsmith_staff) from workers) / sum(flow) over () - 1e-6) as _popsmith_staff
    from arrivals
    where flow > 0
),
{% endif %}

created as (
    {{ popsmith.create_workplaces(
        popsmith.identifier(step.table), 'commuters' if step.flows else 'workers', staff='_popsmith_staff',
        **step.arguments
    ) }}
)
{% else %}
created as (
    {{ popsmith.create_employers(popsmith.identifier(step.table), **step.arguments) }}
)
{% endif %}

select * from created
{% endif %}
