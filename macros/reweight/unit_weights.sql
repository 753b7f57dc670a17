{# One row per zone and survey household with a positive real or whole weight there. #}
{% macro unit_weights(plan, households, zones, units, solution) -%}
    {%- set route = plan.reweight -%}
    with factors as (
        {{ popsmith.class_factors(solution) }}
    ),

    members as (
        select units.unit_id, units.class_id, units.weight, _popsmith_source_household as source_household_id
        from {{ units }} as units
        inner join {{ households }} on units.unit_id = _popsmith_household
    ),

    drawn as materialized (
        select *
        from (
            select
                zone_id,
                unnest(unit_ids) as unit_id,
                unnest(counts) as integer_weight,
                unnest(unit_factors) as factor
            from {{ solution }}
        )
        inner join members using (unit_id)
    ),

    weights as (
        {%- if route.weight_rows == 'all' %}
        select zone_id, members.source_household_id, members.weight, factors.factor, drawn.integer_weight
        from factors
        inner join members using (class_id)
        left join drawn using (zone_id, unit_id)
        union all
        select zone_id, source_household_id, weight, factor, integer_weight
        from drawn
        where factor = 0
        {%- else %}
        select zone_id, source_household_id, weight, factor, integer_weight
        from drawn
        {%- endif %}
    )

    {%- set initial = 'weights.weight * solution.scale' %}

    select
        {{ popsmith.identifiers(route.geography.levels, 'zones._popsmith_levels') }}
        weights.source_household_id,
        weights.weight as survey_weight,
        {{ initial }} as initial_weight,
        {{ popsmith.within_bounds('weights.weight * weights.factor', initial, route.bounds) }} as real_weight,
        {{ 'null::bigint' if route.integerise == 'none' else 'coalesce(weights.integer_weight, 0)' }} as integer_weight
    from weights
    inner join (select zone_id, scale from {{ solution }}) as solution using (zone_id)
    inner join {{ zones }} as zones on weights.zone_id = zones._popsmith_zone
{%- endmacro %}
