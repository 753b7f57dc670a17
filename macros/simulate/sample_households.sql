{% macro sample_households(relation, household_id, size_factor=1, strata=none, method='distribution', seed=1) -%}
    {%- set key = popsmith.identifier(household_id) -%}
    {%- set inputs = {relation | string: popsmith.locate_input(relation)} -%}
    {%- set plan = popsmith.plan_for({
        'seed': seed,
        'survey': {'persons': relation | string, 'household_id': household_id, 'strata': strata},
        'simulate': {'structure': {'method': method, 'size_factor': size_factor}},
    }, 'sample_households', inputs) -%}
    {%- if not plan %}{{ return(popsmith.placeholder()) }}{% endif -%}
    with popsmith_members as not materialized (
        select * from {{ relation }}
    ),

    popsmith_staged_households as materialized (
        {{ popsmith.stage_households(plan) }}
    ),

    popsmith_copies as (
        select _popsmith_source_household, _popsmith_households_before + unnest(range(_popsmith_copies)) + 1 as id
        from ({{ popsmith.count_copies(plan, 'popsmith_staged_households') }})
        inner join popsmith_staged_households using (_popsmith_household)
    )

    select members.* replace (copies.id as {{ key }}), members.{{ key }} as source_household_id
    from popsmith_copies as copies
    inner join popsmith_members as members on copies._popsmith_source_household = members.{{ key }}
{%- endmacro %}
