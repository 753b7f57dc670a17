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
