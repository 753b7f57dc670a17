{% macro expand_persons(relation, households, household_id, person_id=none, by=[]) -%}
    {%- set key = popsmith.identifier(household_id) -%}
    {%- set repeated = [household_id, person_id] | select('in', ['household_id', 'person_id']) | list -%}
    {%- do popsmith.require_columns(relation, [household_id, person_id]) -%}
    {%- do popsmith.require_columns(households, ['household_id', 'source_household_id'] + popsmith.as_list(by)) -%}
    with popsmith_survey as (
        select * from {{ relation }}
    ),

    popsmith_households as (
        select * from {{ households }}
    ),

    members as (
        select
            *,
            row_number() over (
                order by {{ key }}, {{ popsmith.identifier(person_id) ~ ', ' if person_id }}popsmith_survey
            ) as _popsmith_person
        from popsmith_survey
        where {{ popsmith.refuse(
            'select ' ~ key ~ ' from popsmith_survey where ' ~ key ~ ' is null',
            "Every person needs a household, but column '" ~ household_id ~ "' of " ~ relation ~ ' includes',
            'Give them one, or filter them out.'
        ) }}
    )

    select
        row_number() over (order by households.household_id, members._popsmith_person) as person_id,
        households.household_id,
        members.{{ popsmith.identifier(person_id or '_popsmith_person') }} as source_person_id,
        households.source_household_id,
        {{ popsmith.identifiers(by, 'households') }}
        members.* exclude ({{ popsmith.identifiers(repeated) }} _popsmith_person)
    from popsmith_households as households
    inner join members on households.source_household_id = members.{{ key }}
{%- endmacro %}
