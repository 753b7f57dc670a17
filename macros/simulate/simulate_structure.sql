{% macro simulate_structure(
    relation, household_id, persons=none, weight=none, strata=none, seed=1, max_persons=none
) -%}
    {%- set inputs = {relation | string: popsmith.locate_input(relation)} -%}
    {%- set survey = {
        'persons': relation | string, 'household_id': household_id, 'weight': weight, 'strata': strata
    } -%}
    {%- if persons is not none -%}
        {%- do inputs.update({persons | string: popsmith.locate_input(persons)}) -%}
        {%- do survey.update({'households': relation | string, 'persons': persons | string}) -%}
    {%- endif -%}
    {%- set plan = popsmith.plan_for(
        {'seed': seed, 'max_persons': max_persons, 'survey': survey, 'simulate': {'structure': kwargs}},
        'simulate_structure', inputs
    ) -%}
    {%- if not plan %}{{ return(popsmith.placeholder()) }}{% endif -%}
    with popsmith_staged_households as materialized (
        {{ popsmith.stage_households(plan) }}
    ),

    popsmith_staged_persons as materialized (
        {{ popsmith.stage_persons(plan, 'popsmith_staged_households') }}
    ),

    popsmith_structure as materialized (
        {{ popsmith.count_copies(plan, 'popsmith_staged_households') }}
    )

    select *
    from ({{ popsmith.simulated_population(plan, {
        'households': 'popsmith_staged_households', 'persons': 'popsmith_staged_persons', 'copies': 'popsmith_structure'
    }, 'person') }})
{%- endmacro %}
