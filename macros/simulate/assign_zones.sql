{% macro assign_zones(
    relation, table, zone, household_id, region=none, household_count=none, person_count=none, seed=1,
    check_totals=true
) -%}
    {%- set tables = {relation | string: popsmith.locate_input(relation)} -%}
    {%- set options = popsmith.locate_tables({
        'table': table, 'zone': zone, 'region': region, 'household_count': household_count,
        'person_count': person_count, 'check_totals': check_totals,
    }, tables) -%}
    {%- set step = popsmith.ask_python('simulate.plan.macros:plan_placing', {
        'options': options, 'table': relation | string, 'seed': seed, 'root': 'assign_zones'
    }, tables) -%}
    {%- if not step %}{{ return(popsmith.placeholder()) }}{% endif -%}
    {%- do popsmith.require_columns(relation, [household_id]) -%}
    {%- set regions = [step.region] if step.region else [] -%}
    with popsmith_population as not materialized (
        select * from {{ relation }}
    ),

    popsmith_households as materialized (
        {{ popsmith.households_of('popsmith_population', relation, household_id, regions) }}
    ),

    popsmith_ranked as materialized (
        select
            *,
            (row_number() over (cell order by _popsmith_order, _popsmith_household) - 0.5) / count(*) over cell
                as _popsmith_zone_draw
        from (
            select *, {{ popsmith.uniform('_popsmith_key', 'simulate/zones', seed) }} as _popsmith_order
            from popsmith_households
        )
        window cell as (partition by {{ popsmith.identifiers(regions) }} _popsmith_persons)
    ),

    popsmith_fit as materialized (
        {{ popsmith.fit_zones(step, 'popsmith_households') }}
    ),

    popsmith_placed as (
        {{ popsmith.with_zone('popsmith_ranked', step, 'popsmith_fit') }}
    )

    select members.*, placed.{{ popsmith.identifier(step.columns[0]) }}
    from popsmith_population as members
    left join popsmith_placed as placed on members.{{ popsmith.identifier(household_id) }} = placed._popsmith_household
{%- endmacro %}
