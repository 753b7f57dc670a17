{#
    Targets beside what was achieved. `by_zone` has zone_id, control_id, achieved and achieved_real
    for finest zones. A cell is left out if some of its zones were not selected. With
    `default_error`, an aggregate over `by_zone`, the cells have a standard error too.
#}
{% macro cell_fit(targets, zones, by_zone, whole=true, default_error=none) -%}
    with depths as (
        select distinct control_id, depth from {{ targets }}
    ),

    by_cell as (
        select
            control_id,
            _popsmith_nodes[depth + 1] as node,
            {{ default_error or 'null' }}::double as default_error,
            {{ popsmith.exact_sum('achieved') }} as achieved,
            {{ popsmith.exact_sum('achieved_real') }} as achieved_real
        from {{ by_zone }}
        inner join {{ zones }} on zone_id = _popsmith_zone
        inner join depths using (control_id)
        group by all
    ),

    left_out as (
        select generate_subscripts(_popsmith_nodes, 1) - 1 as depth, unnest(_popsmith_nodes) as node
        from {{ zones }}
        where
            not _popsmith_is_selected
            and _popsmith_zone in (select node from {{ targets }} where depth = len(_popsmith_nodes) - 1)
    )

    select
        geography,
        zone,
        control_group,
        control,
        level,
        is_hard,
        target,
        {{ 'coalesce(by_cell.achieved, 0)' if whole else 'null::double' }} as achieved,
        coalesce(by_cell.achieved_real, 0) as achieved_real
        {%- if default_error %},
        coalesce(standard_error, by_cell.default_error) as standard_error
        {%- endif %}
    from {{ targets }}
    anti join left_out using (depth, node)
    left join by_cell using (control_id, node)
    order by depth, node, control_id
{%- endmacro %}


{# Whole weights are added up again here, from the survey's rows, as a check on the solver. #}
{% macro reweighted_fit(plan, zones, targets, incidence, solution, with_errors=false) -%}
    with by_zone as (
        select zone_id, control_id, integer_weight * value as achieved, 0 as achieved_real, null as error
        from ({{ popsmith.drawn_units(solution) }})
        inner join {{ incidence }} on unit_id = household
        where control_id is not null
        union all
        select zone_id, generate_subscripts(achieved_real, 1) - 1, 0, unnest(achieved_real), unnest(standard_errors)
        from {{ solution }}
    )

    select *
    from ({{ popsmith.cell_fit(
        targets, zones, 'by_zone', plan.reweight.integerise != 'none', "nullif(max(error), 'nan')" if with_errors
    ) }})
{%- endmacro %}


{# SQL for whether a miss is within the 90% margin of the row's `standard_error`. NULL without one. #}
{% macro within_margin(miss) -%}
    (abs({{ miss }}) <= {{ popsmith.margin_in_errors() }} * standard_error + 1e-6)
{%- endmacro %}


{# The standard errors in a 90% margin of error, as statistical offices round it. #}
{% macro margin_in_errors() -%}
    1.645
{%- endmacro %}
