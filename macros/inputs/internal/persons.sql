{# One row per survey person: the user's columns, with the person's and the household's number. #}
{% macro stage_persons(plan, households) -%}
    {%- set survey = plan.survey -%}
    with popsmith_numbered as materialized (
        {{ popsmith.numbered_persons(survey) }}
    )

    select
        persons.* exclude (_popsmith_key),
        households._popsmith_household,
        row_number() over (
            partition by households._popsmith_household order by persons._popsmith_person
        ) as _popsmith_member
    from popsmith_numbered as persons
    left join {{ households }} as households using (_popsmith_key)
    {%- if survey.households %}
    where {{ popsmith.refuse(
        'select ' ~ popsmith.identifier(survey.household_id.persons) ~ ' from popsmith_numbered anti join '
            ~ households ~ ' using (_popsmith_key)',
        "Column '" ~ survey.household_id.persons ~ "' of " ~ survey.persons.name
            ~ ' names households that are not in ' ~ survey.households.name,
        'Add the households, or remove their persons.'
    ) }}
    {%- endif %}
{%- endmacro %}


{#
    The user's persons, checked and numbered in an order that does not depend on the order of the
    rows. Without a household id, each person is a household.
#}
{% macro numbered_persons(survey) -%}
    {%- set table = survey.persons -%}
    {%- set key = popsmith.household_key(survey, 'persons') if survey.household_id else none -%}
    {%- set person_id = popsmith.identifier(survey.person_id) if survey.person_id else none -%}
    with popsmith_persons as materialized (
        select * from {{ table.sql }}
    )

    select
        *,
        row_number() over (
            order by {{ popsmith.key_order(survey, key) ~ ', ' if key }}{{ person_id or 'popsmith_persons' }}
        ) as _popsmith_person,
        {{ person_id or '_popsmith_person' }} as _popsmith_source_person,
        {{ key or '_popsmith_source_person' }} as _popsmith_key
    from popsmith_persons
    where
        true
        {%- if key %}
        and {{ popsmith.refuse(
            'select ' ~ (person_id or 'null') ~ ' from popsmith_persons where ' ~ key ~ ' is null',
            "Column '" ~ survey.household_id.persons ~ "' of " ~ table.name
                ~ ' is NULL for some persons, whose ids are',
            'Give every person a household.'
        ) }}
        {%- endif %}
        {%- if person_id and key %}
        and {{ popsmith.refuse(
            'select concat(' ~ person_id ~ ", ' in household ', " ~ key ~ ') from popsmith_persons '
            ~ 'group by ' ~ key ~ ', ' ~ person_id ~ ' having count(*) > 1 or ' ~ person_id ~ ' is null',
            "In column '" ~ survey.person_id ~ "' of " ~ table.name
                ~ ', these ids are repeated or missing within a household',
            'Remove the duplicates, or leave out `person_id` to have persons numbered.'
        ) }}
        {%- elif person_id %}
        and {{ popsmith.refuse_bad_keys('popsmith_persons', person_id,
            "column '" ~ survey.person_id ~ "' of " ~ table.name) }}
        {%- endif %}
        {%- if survey.weight and survey.weight.table == 'persons' %}
        and {{ popsmith.refuse_bad_weights('popsmith_persons', survey.weight.column, survey.weight.source) }}
        {%- endif %}
{%- endmacro %}


{# A subquery of the staged persons, each with its household's weight. #}
{% macro weighted_persons(households, persons) -%}
    (
        from {{ persons }}
        inner join (select _popsmith_household, _popsmith_weight from {{ households }}) using (_popsmith_household)
    )
{%- endmacro %}
