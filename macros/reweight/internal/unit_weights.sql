{# One row per zone and survey household with a positive real or whole weight there. #}
{% macro unit_weights(plan, households, zones, units, solution) -%}
    {%- set route = plan.reweight -%}
    with named_zones as (
        select _popsmith_zone as zone_id, _popsmith_levels as levels from {{ zones }}
    ),

    members as (
        select units.unit_id, units.class_id, units.weight, _popsmith_source_household as source_household_id
        from {{ units }} as units
        inner join {{ households }} on units.unit_id = _popsmith_household
    ),

    drawn as materialized (
        select
            zone_id,
            scale,
            unnest(unit_ids) as unit_id,
            unnest(counts) as integer_weight,
            unnest(unit_factors) as factor
        from {{ solution }}
    ),

    weights as (
        {%- if route.weight_rows == 'all' %}
        select levels, factors.scale, source_household_id, weight, factors.factor, integer_weight
        from ({{ popsmith.class_factors(
            '(' ~ popsmith.before_unnest('named_zones') ~ ') inner join ' ~ solution ~ ' using (zone_id)',
            ['levels', 'scale']
        ) }}) as factors
        inner join members using (class_id)
        left join drawn using (zone_id, unit_id)
        union all
        {%- endif %}
        select levels, scale, source_household_id, weight, factor, integer_weight
        from drawn
        inner join members using (unit_id)
        inner join named_zones using (zone_id)
        {{ 'where factor = 0' if route.weight_rows == 'all' }}
    )

    {%- set initial = 'weights.weight * weights.scale' %}

    select
        {{ popsmith.identifiers(route.geography.levels, 'weights.levels') }}
        weights.source_household_id,
        weights.weight as survey_weight,
        {{ initial }} as initial_weight,
        {{ popsmith.within_bounds('weights.weight * weights.factor', initial, route.bounds) }} as real_weight,
        {{ 'null::bigint' if route.integerise == 'none' else 'coalesce(weights.integer_weight, 0)' }} as integer_weight
    from weights
{%- endmacro %}
