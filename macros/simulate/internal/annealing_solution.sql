{#
    One row: how many households of each kind every zone gets, the fit, and the warnings. Each kind
    is a survey unit that weighs as much as it has households, for the reweight route's solver.
#}
{% macro annealing_solution(anneal, households, persons, pool) -%}
    {%- set route, split = anneal.reweight, anneal.survey.strata -%}
    with popsmith_kinds as materialized (
        select representative, count(*) as households, row_number() over (order by representative) as unit_id
        from {{ pool }}
        group by representative
    ),

    popsmith_kind_households as materialized (
        select
            {{ popsmith.identifiers(anneal.used.household, 'households') }}
            households._popsmith_persons,
            kinds.unit_id as _popsmith_household,
            kinds.households::double as _popsmith_weight
        from {{ households }} as households
        inner join popsmith_kinds as kinds on households._popsmith_household = kinds.representative
    ),

    popsmith_kind_persons as (
        select {{ popsmith.identifiers(anneal.used.person, 'persons') }} kinds.unit_id as _popsmith_household
        from {{ persons }} as persons
        inner join popsmith_kinds as kinds on persons._popsmith_household = kinds.representative
    ),

    popsmith_zones as materialized (
        {{ popsmith.stage_zones(route.geography) }}
    ),

    popsmith_incidence as materialized (
        {{ popsmith.stage_incidence(route, 'popsmith_kind_households', 'popsmith_kind_persons') }}
    ),

    popsmith_targets as materialized (
        {{ popsmith.stage_targets(route, 'popsmith_zones', 'popsmith_kind_households', 'popsmith_incidence') }}
    ),

    popsmith_classified as materialized (
        {{ popsmith.classify_units(anneal, 'popsmith_kind_households', 'popsmith_zones', 'popsmith_incidence') }}
    ),

    popsmith_units as materialized (
        select *
        from popsmith_classified
        {%- if split %}
        where {{ popsmith.refuse(
            'select ' ~ popsmith.identifier(split.column) ~ ' from popsmith_kind_households '
            ~ 'where _popsmith_household in (select unit_id from popsmith_classified where stratum_id is null)',
            'Annealing would lose the households whose ' ~ split.source ~ ' is not in ' ~ route.geography.table.name,
            'Add controls for those zones.'
        ) }}
        {%- endif %}
    ),

    popsmith_solution as materialized (
        {{ popsmith.solve_weights(anneal, 'popsmith_units', 'popsmith_zones', 'popsmith_targets') }}
    ),

    popsmith_cells as materialized (
        {{ popsmith.reweighted_fit(
            anneal, 'popsmith_zones', 'popsmith_targets', 'popsmith_incidence', 'popsmith_solution'
        ) }}
    ),

    popsmith_warnings as (
        select * replace ('anneal' as step)
        from ({{ popsmith.reweight_diagnostics(
            anneal, 'popsmith_kind_households', 'popsmith_zones', 'popsmith_targets', 'popsmith_incidence',
            'popsmith_units', 'popsmith_solution', 'popsmith_cells'
        ) }})
    ),

    placements as (
        select
            kinds.representative,
            kinds.households as available,
            integer_weight as wanted,
            units.persons,
            zones._popsmith_levels as levels,
            (sum(integer_weight) over (partition by unit_id order by zone_id) - integer_weight)::bigint as taken_before,
            (sum(integer_weight) over earlier - integer_weight)::bigint as households_before,
            (sum(integer_weight * units.persons) over earlier - integer_weight * units.persons)::bigint
                as persons_before
        from ({{ popsmith.drawn_units('popsmith_solution') }})
        inner join popsmith_kinds as kinds using (unit_id)
        inner join popsmith_units as units using (unit_id)
        inner join popsmith_zones as zones on zone_id = zones._popsmith_zone
        window earlier as (order by zone_id, unit_id rows unbounded preceding)
    )

    select
        (select list(placements) from placements) as placements,
        (select list(popsmith_cells) from popsmith_cells) as cells,
        (select list(used) from ({{ popsmith.used_targets('popsmith_targets', 'popsmith_cells') }}) as used) as used,
        (select list(popsmith_warnings) from popsmith_warnings) as warnings
{%- endmacro %}
