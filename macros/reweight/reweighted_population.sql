{# The route's households, or its persons if `persons` is given. #}
{% macro reweighted_population(plan, households, zones, solution, persons=none) -%}
    {%- set survey, levels = plan.survey, plan.reweight.geography.levels -%}
    {%- set ids = ['household_id', 'source_household_id'] + (['person_id', 'source_person_id'] if persons else []) -%}
    {%- set redundant = (survey.household_id.values() | list) + [survey.person_id]
        + ([survey.strata.column] if plan.reweight.strata_depth else []) -%}
    with drawn as materialized (
        select drawn.*, coalesce(_popsmith_persons, 1) as persons
        from ({{ popsmith.drawn_units(solution) }}) as drawn
        inner join {{ households }} on drawn.unit_id = _popsmith_household
    ),

    copies as (
        {{ popsmith.household_copies('drawn', plan.max_persons) }}
    )

    select
        {%- if persons %}
        copies.persons_before + persons._popsmith_member as person_id,
        copies.household_id,
        persons._popsmith_source_person as source_person_id,
        {%- else %}
        copies.household_id,
        {%- endif %}
        households._popsmith_source_household as source_household_id,
        {{ popsmith.identifiers(levels, 'zones._popsmith_levels') }}
        {{- popsmith.survey_columns(
            survey.persons.columns if persons else survey.household_columns,
            'persons' if persons else 'households', ids + levels, redundant
        ) }}
    from copies
    inner join {{ zones }} as zones on copies.zone_id = zones._popsmith_zone
    inner join {{ households }} as households on copies.unit_id = households._popsmith_household
    {%- if persons %}
    inner join {{ persons }} as persons on copies.unit_id = persons._popsmith_household
    {%- endif %}
{%- endmacro %}
