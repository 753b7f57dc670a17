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
        {%- set number = popsmith.identifier(weight.column) ~ '::double' %}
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
