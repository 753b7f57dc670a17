{% macro reweight(
    relation, controls, persons=none, household_id=none, person_id=none, weight=none, strata=none, seed=1
) -%}
    {%- set plan = popsmith.plan_survey_macro(
        'plan_weights', 'reweight', relation, persons,
        {'household_id': household_id, 'person_id': person_id, 'weight': weight, 'strata': strata},
        dict(kwargs, controls=controls), seed=seed
    ) -%}
    {%- if not plan %}{{ return(popsmith.placeholder()) }}{% endif -%}
    with {{ popsmith.staged_inputs(plan, plan.reweight, whole_totals=plan.reweight.integerise != 'none') }}

    popsmith_units as materialized (
        {{ popsmith.classify_units(plan, 'popsmith_staged_households', 'popsmith_zones', 'popsmith_incidence') }}
    ),

    popsmith_solution as materialized (
        {{ popsmith.solve_weights(plan, 'popsmith_units', 'popsmith_zones', 'popsmith_targets') }}
    )

    select *
    from ({{ popsmith.unit_weights(plan, 'popsmith_staged_households', 'popsmith_zones', 'popsmith_units',
        'popsmith_solution') }})
{%- endmacro %}
