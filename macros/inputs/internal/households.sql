{#
    One row per survey household: the user's columns, with its number, weight and size. The number
    follows the id, or else the row's values, so it does not depend on the order of the rows.
#}
{% macro stage_households(plan) -%}
    {%- set survey = plan.survey -%}
    {%- set weight, size = survey.weight, survey.household_size -%}
    {%- set weighs_persons = weight and weight.table == 'persons' -%}
    {%- set key = popsmith.household_key(survey, 'households') if survey.households and survey.household_id else none -%}
    {#- Holding and sorting a wide table costs more than reading its ids and weights a second time. -#}
    {%- set is_wide = key and survey.households.columns | length > 100 -%}
    {%- set checked = 'popsmith_keys' if is_wide else 'popsmith_households' -%}
    with
    {%- if survey.households %}
    popsmith_households as {{ 'not ' if is_wide }}materialized (
        select * from {{ survey.households.sql }}
    ),
    {%- endif %}
    {%- if is_wide %}

    popsmith_keys as materialized (
        select
            {{ popsmith.identifiers([weight.column]) if weight and not weighs_persons }}
            {{ key }} as _popsmith_key
        from popsmith_households
    ),

    popsmith_numbers as (
        select _popsmith_key, row_number() over (order by {{ popsmith.key_order(survey, '_popsmith_key') }}) as number
        from popsmith_keys
    ),
    {%- endif %}
    {%- if survey.persons %}

    popsmith_members as (
        {{ popsmith.summarise_members(survey) }}
    ),
    {%- endif %}

    households as (
        {%- if survey.households %}
        select
            *,
            {{ key or 'row_number() over (order by popsmith_households)' }} as _popsmith_key,
            {{ popsmith.identifier(survey.household_id.households) if key else '_popsmith_key' }}
                as _popsmith_source_household
        from popsmith_households
        where
            true
            {%- if key %}
            and {{ popsmith.refuse_bad_keys(
                checked, '_popsmith_key' if is_wide else key,
                    "column '" ~ survey.household_id.households ~ "' of " ~ survey.households.name
            ) }}
            {%- endif %}
            {%- if weight and not weighs_persons %}
            and {{ popsmith.refuse_bad_weights(checked, weight.column, weight.source) }}
            {%- endif %}
        {%- else %}
        select
            {%- if survey.household_id %}
            _popsmith_key as {{ popsmith.identifier(survey.household_id.persons) }},
            {%- endif %}
            _popsmith_key,
            _popsmith_key as _popsmith_source_household
        from popsmith_members
        {%- endif %}
    ),

    joined as (
        select
            households.*,
            {{ popsmith.identifiers(survey.lifted, 'members') }}
            {%- if is_wide %}
            coalesce(numbers.number, error({{ popsmith.literal(
                survey.households.name ~ ' gave other ids when it was read again. Make it a table.'
            ) }})) as _popsmith_household,
            {%- else %}
            row_number() over (order by {{ popsmith.key_order(survey, 'households._popsmith_key') }})
                as _popsmith_household,
            {%- endif %}
            {%- if weighs_persons %}
            coalesce(members._popsmith_weight, 0) as _popsmith_weight,
            {%- else %}
            try_cast({{ 'households.' ~ popsmith.identifier(weight.column) if weight else 1 }} as double)
                as _popsmith_weight,
            {%- endif %}
            {{ 'coalesce(members._popsmith_weight_varies, false)' if weighs_persons else 'false' }}
                as _popsmith_weight_varies,
            {{ 'coalesce(members._popsmith_persons, 0)' if survey.persons else 'null::bigint' }} as _popsmith_persons
        from households
        {%- if is_wide %}
        left join popsmith_numbers as numbers using (_popsmith_key)
        {%- endif %}
        {%- if survey.persons %}
        left join popsmith_members as members using (_popsmith_key)
        {%- endif %}
    )

    {%- set stated = popsmith.identifier(size.column) if size else none %}
    {%- if size and survey.persons %}

    select
        * replace (
            if(_popsmith_persons > 0, cast_to_type(_popsmith_persons, {{ stated }}), {{ stated }}) as {{ stated }}
        ),
        _popsmith_persons > 0 and try_cast({{ stated }} as double) is distinct from _popsmith_persons
            as _popsmith_size_differs
    {%- else %}

    select
        * replace ({{ 'try_cast(' ~ stated ~ ' as bigint)' if size else '_popsmith_persons' }} as _popsmith_persons),
        false as _popsmith_size_differs
    {%- endif %}
    from joined
{%- endmacro %}


{# One row per household in the persons table: its size, mean weight and household variables. #}
{% macro summarise_members(survey) -%}
    {%- set weight = survey.weight if survey.weight and survey.weight.table == 'persons' else none -%}
    with popsmith_numbered as materialized (
        {{ popsmith.numbered_persons(survey) }}
    )

    select
        _popsmith_key,
        {%- for column in survey.lifted %}
        any_value({{ popsmith.identifier(column) }}) as {{ popsmith.identifier(column) }},
        {%- endfor %}
        {%- if weight %}
        {%- set number = 'try_cast(' ~ popsmith.identifier(weight.column) ~ ' as double)' %}
        min({{ number }}) < max({{ number }}) as _popsmith_weight_varies,
        if(
            _popsmith_weight_varies, list_avg(list_sort(list({{ number }}))), min({{ number }})
        ) as _popsmith_weight,
        {%- endif %}
        count(*) as _popsmith_persons
    from popsmith_numbered
    where
        true
        {%- for column in survey.lifted if survey.household_id %}
        and {{ popsmith.refuse(
            'select _popsmith_key from popsmith_numbered group by all having count(distinct ['
                ~ popsmith.identifier(column) ~ ']) > 1',
            "Column '" ~ column ~ "' of " ~ survey.persons.name
                ~ ' is used as a household variable, but varies inside households',
            'Make it the same for all members, or use it with `level: person`.'
        ) }}
        {%- endfor %}
    group by _popsmith_key
{%- endmacro %}


{# SQL for what joins households and persons. Ids of two types are compared as plain digits. #}
{% macro household_key(survey, table, alias=none) -%}
    {%- set column = (alias ~ '.' if alias else '') ~ popsmith.identifier(survey.household_id[table]) -%}
    {%- if survey.id_types_differ -%}
        regexp_replace(trim({{ column }}::varchar), '^0*(\d+)(\.0*)?$', '\1')
    {%- else -%}
        {{ column }}
    {%- endif -%}
{%- endmacro %}


{# Ids that are compared as digits still sort as numbers, so that their types do not change a draw. #}
{% macro key_order(survey, key) -%}
    {{ 'try_cast(' ~ key ~ ' as hugeint), ' if survey.id_types_differ }}{{ key }}
{%- endmacro %}
