{% test households_intact(
    model, households=none, household_id='household_id', size=none, household_columns=[], allow_empty=true
) %}
    {%- set key, columns = popsmith.identifier(household_id), popsmith.as_list(household_columns) %}
    {%- set stated = popsmith.identifier(size) if size else none %}
    {%- set columns = columns + ([size] if size and households is none else []) %}
    with popsmith_members as (
        select
            {{ key }} as household_id,
            count(*) as persons,
            {%- for column in columns %}
            {%- set name = popsmith.identifier(column) %}
            min({{ name }}) as value_{{ loop.index }},
            min({{ name }}) <> max({{ name }}) or count({{ name }}) not in (0, count(*)) as varies_{{ loop.index }},
            {%- endfor %}
        from {{ model }}
        group by 1
    ),
    {%- if households is not none %}

    popsmith_households as (
        select
            {{ key }} as household_id,
            count(*) as copies,
            {{ 'any_value(' ~ stated ~ ')' if size else 'null' }} as size,
            {%- for column in columns %}
            any_value({{ popsmith.identifier(column) }}) as value_{{ loop.index }},
            {%- endfor %}
        from {{ households }}
        group by 1
    ),
    {%- endif %}

    checked as (
        select
            household_id,
            case
                when household_id is null then 'the household id is NULL'
                {%- if households is not none %}
                when households.copies is null then 'persons without a household'
                when households.copies > 1 then 'the household id is repeated'
                {%- if not allow_empty %}
                when members.persons is null then 'a household without persons'
                {%- endif %}
                {%- endif %}
                {%- for column in columns %}
                when members.varies_{{ loop.index }} then {{ popsmith.literal(column ~ ' varies among the members') }}
                {%- if households is not none %}
                when members.persons > 0 and members.value_{{ loop.index }} is distinct
                    from households.value_{{ loop.index }}
                    then {{ popsmith.literal(column ~ " differs from the household's") }}
                {%- endif %}
                {%- endfor %}
                {%- if size %}
                {%- set expected = 'members.value_' ~ columns | length if households is none else 'households.size' %}
                when {{ expected }} is distinct from coalesce(members.persons, 0)
                    then concat('size ', {{ expected }}, ', but ', coalesce(members.persons, 0), ' persons')
                {%- endif %}
            end as problem
        from popsmith_members as members
        {%- if households is not none %}
        full join popsmith_households as households using (household_id)
        {%- endif %}
    )

    select * from checked
    where problem is not null
{% endtest %}
