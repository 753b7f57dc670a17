{# The heads among `source`. `checked` names it in the error for a household without exactly one. #}
{% macro household_heads(source, relation, head, direct, checked) -%}
    {%- set column = popsmith.identifier(relation) -%}
    {%- set is_head = popsmith.is_related(popsmith.opaque(column), [head]) -%}
    select *
    from {{ source }}
    where
        {{ is_head }}
        {%- if checked %}
        and (select case
            when not {{ popsmith.refuse(
                'select label from unnest(' ~ popsmith.literal([head] + direct) ~ ') as given (label) '
                ~ 'anti join (select distinct ' ~ column ~ ' as own from ' ~ source ~ ') on '
                ~ popsmith.is_label('own', 'label'),
                "`head` or `direct` has labels that are not in column '" ~ relation ~ "' of " ~ checked,
                'Spell them as that column does.'
            ) }} then false
            else {{ popsmith.refuse(
                'select _popsmith_source_household from ' ~ source ~ ' group by all '
                ~ 'having count(*) filter (where ' ~ is_head ~ ') <> 1',
                "In column '" ~ relation ~ "' of " ~ checked
                ~ ", these households do not have exactly one '" ~ head ~ "'",
                'Give each household one head.'
            ) }}
        end)
        {%- endif %}
{%- endmacro %}


{# `source` with columns of each household's head. `names` maps them to their new names. #}
{% macro with_head(source, heads, names) -%}
    select
        members.*,
        {%- for column, name in names.items() %}
        heads.{{ popsmith.identifier(column) }} as {{ name }},
        {%- endfor %}
    from {{ source }} as members
    left join {{ heads }} as heads on members._popsmith_household = heads._popsmith_household
{%- endmacro %}


{# SQL for whether a relation to the head is one of `labels`. #}
{% macro is_related(relation, labels) -%}
    (false {%- for label in labels %} or {{ popsmith.is_label(relation, popsmith.literal(label)) }}{% endfor %})
{%- endmacro %}


{# `source` with one value of a column for each household: its sum, its mean or a random member's. #}
{% macro pool_in_household(source, column, rule, seed) -%}
    {%- set value = popsmith.identifier(column) -%}
    select members.* replace (pooled.value as {{ value }})
    from {{ source }} as members
    left join (
        select
            _popsmith_household,
            {%- if rule == 'random' %}
            arg_min({{ value }}, {{ popsmith.uniform('_popsmith_person', 'simulate/member/' ~ column, seed) }}) as value
            {%- else %}
            {{ popsmith.exact_sum(value) }}{{ ' / count(' ~ value ~ ')' if rule == 'mean' }} as value
            {%- endif %}
        from {{ source }}
        group by _popsmith_household
    ) as pooled on members._popsmith_household = pooled._popsmith_household
{%- endmacro %}


{# One row per household of a user's population, with its size and the checked household `columns`. #}
{% macro households_of(population, name, household_id, columns) -%}
    {%- set key = popsmith.identifier(household_id) -%}
    with households as materialized (
        select {{ key }} as _popsmith_household, {{ popsmith.identifiers(columns) }} count(*) as _popsmith_persons
        from {{ population }}
        group by all
    )

    select *, {{ popsmith.random_key('_popsmith_household') }} as _popsmith_key
    from households
    where {{ popsmith.refuse(
        'select _popsmith_household from households group by all having count(*) > 1 or _popsmith_household is null',
        "In column '" ~ household_id ~ "' of " ~ name ~ ', these households have no id'
        ~ (', or members who differ in ' ~ columns | join(' or ') if columns else ''),
        'Give every row a household, and all its members the same household variables.'
    ) }}
{%- endmacro %}
