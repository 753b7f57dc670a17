{# Whole weights are added up again here, from the survey's rows, as a check on the solver. #}
{% macro reweighted_fit(plan, zones, targets, incidence, solution) -%}
    with by_zone as (
        select zone_id, control_id, integer_weight * value as achieved, 0 as achieved_real
        from ({{ popsmith.drawn_units(solution) }})
        inner join {{ incidence }} on unit_id = household
        where control_id is not null
        union all
        select zone_id, generate_subscripts(achieved_real, 1) - 1, 0, unnest(achieved_real)
        from {{ solution }}
    )

    select * from ({{ popsmith.cell_fit(targets, zones, 'by_zone', plan.reweight.integerise != 'none') }})
{%- endmacro %}
