{# Each unit's g-weight and its solve's verdict, where every unit lies in one zone: its stratum. #}
{% macro unit_factors(plan, households, units, solution) -%}
    {%- set route, strata = plan.reweight, plan.survey.strata -%}
    with factors as (
        select class_id, factor from ({{ popsmith.class_factors(solution) }})
    ),

    verdicts as (
        select zone_id as stratum_id, convergence[1] as report
        from {{ solution }}
    )

    select
        unit_id as _popsmith_household,
        {{ popsmith.within_bounds(
            'coalesce(factor, 0)', 1, dict(route.bounds.items() | rejectattr(0, 'in', ['min', 'max']))
        ) }} as _popsmith_factor,
        report.converged as _popsmith_converged,
        report.iterations as _popsmith_iterations,
        report.worst_zone || ' / ' || report.worst_group || ' / ' || report.worst_control as _popsmith_worst_cell
    from {{ units }}
    inner join verdicts using (stratum_id)
    left join factors using (class_id)
    {%- if strata and not route.subset %}
    where {{ popsmith.refuse(
        'select households.' ~ popsmith.identifier(strata.column) ~ ' from ' ~ households ~ ' as households '
        ~ 'where _popsmith_household in (select unit_id from ' ~ units ~ ' anti join verdicts using (stratum_id))',
        'No control table has a row for these zones in ' ~ strata.source,
        'Add their targets, or filter their rows out.'
    ) }}
    {%- endif %}
{%- endmacro %}
