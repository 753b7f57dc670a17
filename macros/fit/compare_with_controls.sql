{% macro compare_with_controls(relation, controls, persons=none, household_id=none, weight=none, geography=none) -%}
    {%- set plan = popsmith.plan_survey_macro(
        'plan_weights', 'compare_with_controls', relation, persons,
        {'household_id': household_id, 'weight': weight}, {'controls': controls, 'geography': geography},
        rows_have_zones=true
    ) -%}
    {%- if not plan %}{{ return(popsmith.placeholder()) }}{% endif -%}
    {%- set zone = plan.survey.strata -%}
    {%- set has_errors = plan.reweight.tables | selectattr('errors') | list -%}
    with {{ popsmith.staged_inputs(plan, plan.reweight, whole_totals=false) }}

    placed as (
        select _popsmith_household as household, _popsmith_weight as weight, _popsmith_zone as zone_id
        from popsmith_staged_households as households
        {%- if zone %}
        inner join ({{ popsmith.match_labels(
            'select ' ~ popsmith.identifier(zone.column) ~ ' from popsmith_staged_households',
            'select _popsmith_codes[-1] from popsmith_zones',
            zone.source, plan.reweight.geography.table.name, 'all', 'Add those zones there, or filter their rows out.'
        ) }}) as codes on households.{{ popsmith.identifier(zone.column) }}::varchar = codes.given
        inner join popsmith_zones on codes.known = _popsmith_codes[-1]
        where {{ popsmith.refuse(
            'select _popsmith_source_household from popsmith_staged_households where '
                ~ popsmith.identifier(zone.column) ~ ' is null',
            'The zone in ' ~ zone.source ~ ' is NULL for households', 'Give them a zone, or filter them out.'
        ) }}
        {%- else %}
        cross join popsmith_zones
        {%- endif %}
    ),

    by_zone as (
        select zone_id, control_id, weight * value as achieved, weight * value as achieved_real
        from placed
        inner join popsmith_incidence using (household)
    ),

    cells as (
        select
            * exclude (achieved_real)
            {%- if has_errors %}, {{ popsmith.within_margin('achieved - target') }} as within_margin{% endif %}
        from ({{ popsmith.cell_fit('popsmith_targets', 'popsmith_zones', 'by_zone', true, 'null' if has_errors) }})
    )

    {{ popsmith.cell_measures('cells') }}
{%- endmacro %}
