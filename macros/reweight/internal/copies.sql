{#
    One row per copy of a survey household, with the first ids of the copy. `drawn` has zone_id,
    unit_id, integer_weight and persons. Ids are running sums, so the copies need no sort. With
    `by_zone`, each zone has a range of ids of its own, above any that a whole build gives.
#}
{% macro household_copies(drawn, max_persons, by_zone=false) -%}
    {%- set first = 'zone_id * 10000000000' if by_zone else 0 -%}
    with numbered as (
        select
            *,
            (sum(integer_weight) over earlier - integer_weight)::bigint as households_before,
            (sum(integer_weight * persons) over earlier - integer_weight * persons)::bigint as persons_before
        from {{ drawn }}
        where {{ popsmith.refuse(
            'select sum(integer_weight * greatest(persons, 1)) as total from ' ~ drawn ~ ' having total > '
                ~ max_persons,
            'The population would be larger than `max_persons` (' ~ max_persons ~ '). Its persons would number',
            'Check the totals and weights for implied decimals, or raise `max_persons`.'
        ) }}
        window earlier as ({{ 'partition by zone_id ' if by_zone }}order by zone_id, unit_id rows unbounded preceding)
    )

    select
        zone_id,
        unit_id,
        {{ first }} + households_before + copy + 1 as household_id,
        {{ first }} + persons_before + copy * persons as persons_before
    from (select *, unnest(range(integer_weight)) as copy from numbered)
{%- endmacro %}


{# The route's `household_copies`, from its solution and the staged households. #}
{% macro drawn_copies(plan, solution, households) -%}
    with drawn as materialized (
        select units.*, coalesce(households._popsmith_persons, 1) as persons
        from ({{ popsmith.drawn_units(solution) }}) as units
        inner join {{ households }} as households on units.unit_id = households._popsmith_household
    )

    select * from ({{ popsmith.household_copies('drawn', plan.max_persons, by_zone=plan.reweight.subset) }})
{%- endmacro %}


{#
    The user's columns of the staged `households` or `persons`, for a population's select list. One
    whose name the population takes becomes survey_<name>, unless it would only repeat that column.
#}
{% macro survey_columns(plan, table) -%}
    {%- set survey, route = plan.survey, plan.reweight -%}
    {%- set ids = ['household_id', 'source_household_id']
        + (['person_id', 'source_person_id'] if table == 'persons' else []) -%}
    {%- set taken = ids + route.geography.levels | map('lower') | list -%}
    {%- set redundant = survey.household_id.values() | list
        + [survey.person_id, route.strata_depth and survey.strata.column] -%}
    {%- for column in (survey.persons.columns if table == 'persons' else survey.household_columns)
        if not (column | lower in taken and column in redundant) %}
        {{ table }}.{{ popsmith.identifier(column) }}
        {%- if column | lower in taken %} as {{ popsmith.identifier('survey_' ~ column) }}{% endif %},
    {%- endfor %}
{%- endmacro %}
