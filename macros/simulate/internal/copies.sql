{#
    One row per survey household that is copied, with the running sums that give each copy its ids
    by arithmetic. The population is never sorted.
#}
{% macro count_copies(plan, households) -%}
    {%- set route, survey = plan.simulate, plan.survey -%}
    {%- set strata, kept = popsmith.identifiers(route.strata), popsmith.identifiers(route.kept.household) -%}
    with popsmith_drawable as materialized (
        select
            {{ kept }}
            _popsmith_household,
            coalesce(_popsmith_persons, 1) as _popsmith_persons,
            {{ '1.0' if route.structure.method == 'population' else '_popsmith_weight' }} as _popsmith_weight,
            {{ popsmith.uniform('_popsmith_household', 'simulate/household order', plan.seed) }} as _popsmith_order
        from {{ households }}
        where _popsmith_weight > 0
    ),

    coded as (
        select
            _popsmith_household as household,
            dense_rank() over (order by {{ strata }} true) as stratum,
            _popsmith_persons as size,
            row_number() over (order by {{ kept }} _popsmith_order, _popsmith_household) as position,
            _popsmith_weight as weight
        from popsmith_drawable
    ),

    counted (_popsmith_household, _popsmith_copies) as materialized (
        {% call popsmith.udf_rows() %}
        select popsmith_household_copies(
            {{ popsmith.pack('coded', ['household', 'stratum', 'size', 'position', 'weight']) }},
            {{ popsmith.literal(tojson(dict(
                route.structure,
                seed=plan.seed,
                max_persons=plan.max_persons,
                source=survey.weight.source if survey.weight else (survey.households or survey.persons).name
            ))) }}
        ) as answer
        {% endcall %}
    )

    select
        _popsmith_household,
        _popsmith_persons,
        _popsmith_copies,
        (sum(_popsmith_copies) over by_id - _popsmith_copies)::bigint as _popsmith_households_before,
        (sum(_popsmith_copies * _popsmith_persons) over by_id - _popsmith_copies * _popsmith_persons)::bigint
            as _popsmith_persons_before,
        (sum(_popsmith_copies) over (alike order by _popsmith_order, _popsmith_household) - _popsmith_copies)::bigint
            as _popsmith_alike_before,
        (sum(_popsmith_copies) over alike)::bigint as _popsmith_alike
    from popsmith_drawable
    inner join counted using (_popsmith_household)
    where _popsmith_copies > 0
    window
        by_id as (order by {{ strata }} _popsmith_order, _popsmith_household),
        {#- Zones share out the households of each region and size. #}
        alike as (partition by {{ popsmith.identifiers(route.zones and route.zones.region) }} _popsmith_persons)
{%- endmacro %}
