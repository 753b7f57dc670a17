{# The route's cells: its persons, counted again from the mart, and its couples by age gap. #}
{% macro assembled_fit(plan, persons, gaps) -%}
    {%- set route, zone = plan.assemble, popsmith.zone_label(plan.assemble.by) -%}
    with wanted as (
        select
            {{ zone }} as zone,
            sum({{ popsmith.identifier(route.people.count) if route.people.count else 1 }}::bigint) as target
        from {{ plan.inputs[route.people.table] }}
        group by 1
    ),

    cells as (
        select
            {{ popsmith.literal(route.by | join(' / ') or 'all') }} as geography, zone, 'total' as control_group,
            'persons' as control, 'person' as level, true as is_hard, coalesce(target, 0) as target,
            coalesce(achieved, 0) as achieved
        from wanted
        full join (select {{ zone }} as zone, count(*) as achieved from {{ persons }} group by 1) using (zone)
        {%- for step in route.couples %}
        union all
        select
            {{ popsmith.literal(step.by | join(' / ') or 'all') }}, zone, 'couples age gap', gap::varchar,
            'household', false, wanted, achieved
        from {{ gaps }}
        {%- endfor %}
    )

    select
        * replace (target::double as target, achieved::double as achieved),
        achieved::double as achieved_real
    from cells
    order by is_hard desc, zone, try_cast(control as integer)
{%- endmacro %}
