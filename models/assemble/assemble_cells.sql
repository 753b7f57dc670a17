{{ config(enabled=popsmith.has_setting('assemble')) }}

{% set persons = ref('popsmith', 'assembled_persons') %}
{% set gaps = ref('popsmith', 'assemble_gaps') if popsmith.checks_age_gaps() else none %}
{% set households = popsmith.ref_with('assemble.households', 'assemble_household_cells') %}
{% set commutes = popsmith.ref_with('assemble.employers.flows', 'assemble_commutes') %}
{% set plan = popsmith.stored_plan() %}

{% if plan %}
{% set route = plan.assemble %}

with wanted as (
    select
        {{ popsmith.zone_label(route.by) }} as zone,
        sum({{ popsmith.identifier(route.people.count) if route.people.count else 1 }}::bigint) as target
    from {{ plan.inputs[route.people.table] }}
    group by 1
),

counted as (
    select {{ popsmith.zone_label(route.by) }} as zone, count(*) as achieved
    from {{ persons }}
    group by 1
),

cells as (
    select
        {{ popsmith.literal(route.by | join(' / ') or 'all') }} as geography,
        zone,
        'total' as control_group,
        'persons' as control,
        'person' as level,
        true as is_hard,
        coalesce(wanted.target, 0) as target,
        coalesce(counted.achieved, 0) as achieved
    from wanted
    full join counted using (zone)
    {% for step in route.gaps %}
    union all
    select
        {{ popsmith.literal(step.by | join(' / ') or 'all') }} as geography,
        zone,
        'couples age gap' as control_group,
        gap::varchar as control,
        'household' as level,
        false as is_hard,
        wanted as target,
        achieved
    from {{ gaps }}
    {% endfor %}
    {% for step in route.households %}
    union all
    select
        {{ popsmith.literal(step.by | join(' / ') or 'all') }} as geography,
        zone,
        control_group,
        control,
        'household' as level,
        false as is_hard,
        target,
        achieved
    from {{ households }}
    {% endfor %}
    {% for step in route.employers if step.flows %}
    union all
    select
        {{ popsmith.literal(step.zone) }} as geography,
        origin as zone,
        'workers by zone of work' as control_group,
        destination as control,
        'person' as level,
        false as is_hard,
        target,
        achieved
    from {{ commutes }}
    {% endfor %}
)

select
    * replace (target::double as target, achieved::double as achieved),
    achieved::double as achieved_real
from cells
order by  -- noqa: AM06
    is_hard desc, zone asc, control_group asc,
    try_cast(regexp_extract(control, '^-?\d+') as bigint) asc, control asc
{% endif %}
