{% macro anneal(relation, controls, household_id, geography=none, split=none, seed=1, max_persons=200000000) -%}
    {%- set tables = {relation | string: popsmith.locate_input(relation)} -%}
    {%- set options = popsmith.locate_tables({'controls': controls, 'geography': geography, 'split': split}, tables) -%}
    {%- set anneal = popsmith.ask_python('simulate.plan.macros:plan_annealing', {
        'options': options, 'table': relation | string, 'seed': seed, 'root': 'anneal'
    }, tables) -%}
    {%- if not anneal %}{{ return(popsmith.placeholder()) }}{% endif -%}
    {%- do popsmith.require_columns(relation, [household_id]) -%}
    {%- set key = popsmith.identifier(household_id) -%}
    with popsmith_population as not materialized (
        select * from {{ relation }}
    ),

    popsmith_households as materialized (
        {{ popsmith.households_of('popsmith_population', relation, household_id, anneal.used.household) }}
    ),

    popsmith_persons as not materialized (
        select *, {{ key }} as _popsmith_household from popsmith_population
    ),

    popsmith_pool as materialized (
        {{ popsmith.annealing_pool(anneal, 'popsmith_households', 'popsmith_persons', '_popsmith_key') }}
    ),

    popsmith_annealed as materialized (
        {{ popsmith.annealing_solution(
            dict(anneal, max_persons=max_persons | int), 'popsmith_households', 'popsmith_persons', 'popsmith_pool'
        ) }}
    )

    select
        members.* exclude ({{ popsmith.identifiers(anneal.replaced) }} _popsmith_household)
            replace (chosen.household_id as {{ key }}),
        {{ popsmith.identifiers(anneal.placed, 'chosen.levels') }}
        members.{{ key }} as source_household_id
    from popsmith_persons as members
    inner join ({{ popsmith.annealed_households('popsmith_pool', 'popsmith_annealed') }}) as chosen
        on members._popsmith_household = chosen.source
{%- endmacro %}
