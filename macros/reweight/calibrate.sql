{% macro calibrate(relation, controls, weight=none, method='raking', persons=none, household_id=none) -%}
    {%- set plan = popsmith.plan_survey_macro(
        'plan_calibration', 'calibrate', relation, persons,
        {'household_id': household_id, 'weight': weight}, dict(kwargs, controls=controls, method=method)
    ) -%}
    {%- if not plan %}{{ return(popsmith.placeholder()) }}{% endif -%}
    {%- set route, role, keys = plan.reweight, plan.role, plan.row_keys -%}
    {%- set column = plan.row_weight and plan.row_weight.column -%}
    {%- set own_weight = 'try_cast(popsmith_rows.' ~ popsmith.identifier(column) ~ ' as double)' if weight else 1 -%}
    {%- set unit_weight = 'fitted._popsmith_weight' if household_id else own_weight -%}
    with popsmith_rows as not materialized (
        select * from {{ relation }}
    ),
    {%- if not household_id %}

    {#- Rows that the controls cannot tell apart get one g-weight, so they are calibrated as one. #}
    popsmith_alike as materialized (
        select {{ popsmith.identifiers(keys) }} {{ popsmith.precise_sum(own_weight) }} as _popsmith_summed_weight
        from popsmith_rows
        {%- if weight %}
        where {{ popsmith.refuse_bad_weights('popsmith_rows', column, plan.row_weight.source) }}
        {%- endif %}
        group by all
    ),
    {%- endif %}

    {{ popsmith.staged_inputs(plan, route, whole_totals=false) }}

    popsmith_units as materialized (
        {{ popsmith.classify_units(plan, 'popsmith_staged_households', 'popsmith_zones', 'popsmith_incidence') }}
    ),

    popsmith_solution as materialized (
        {{ popsmith.solve_weights(plan, 'popsmith_units', 'popsmith_zones', 'popsmith_targets', scales_weights=false) }}
    ),

    fitted as (
        select
            {{ popsmith.identifiers(keys, 'staged') }}
            households._popsmith_weight,
            factors.*
        from popsmith_staged_{{ role }} as staged
        inner join popsmith_staged_households as households using (_popsmith_household)
        left join ({{ popsmith.unit_factors(
            plan, 'popsmith_staged_households', 'popsmith_units', 'popsmith_solution'
        ) }}) as factors using (_popsmith_household)
        {%- if household_id and role == 'persons' %}
        where staged._popsmith_member = 1
        {%- endif %}
    )

    select
        popsmith_rows.*,
        if({{ unit_weight }} > 0, fitted._popsmith_factor, null) as g_weight,
        case
            when {{ unit_weight }} = 0 then 0
            when fitted._popsmith_factor is not null then {{ popsmith.within_bounds(
                unit_weight ~ ' * fitted._popsmith_factor', unit_weight, route.bounds
            ) }}
        end as final_weight,
        fitted._popsmith_converged as converged,
        fitted._popsmith_iterations as iterations,
        fitted._popsmith_worst_cell as worst_cell
    from popsmith_rows
    left join fitted
        on true
        {%- for key in keys %}
        and popsmith_rows.{{ popsmith.identifier(key) }} is not distinct from fitted.{{ popsmith.identifier(key) }}
        {%- endfor %}
{%- endmacro %}
