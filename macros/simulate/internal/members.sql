{# SQL for a member's role: 0 for a head, 1 for a direct relative, and 2 for anyone else. #}
{% macro role_of(role) -%}
    {%- set column = popsmith.identifier(role.relation) -%}
    case
        when {{ popsmith.is_related(column, [role.head]) }} then 0
        when {{ popsmith.is_related(column, role.direct) }} then 1
        else 2
    end
{%- endmacro %}


{# A condition that stops on labels of heads that `source` lacks, and on households without one head. #}
{% macro refuse_bad_heads(drawing, source, name) -%}
    true
    {%- for role in drawing.columns | map(attribute='role') | select %}
    {%- set column = popsmith.identifier(role.relation) %}
    and (select case
        when not {{ popsmith.refuse(
            'select label from unnest(' ~ popsmith.literal([role.head] + role.direct) ~ ') as given (label) '
            ~ 'anti join (select distinct ' ~ column ~ ' as own from ' ~ source ~ ') on '
            ~ popsmith.is_label('own', 'label'),
            "`head` or `direct` has labels that are not in column '" ~ role.relation ~ "' of " ~ name,
            'Spell them as that column does.'
        ) }} then false
        else {{ 'true' if not role.needs_one_head else popsmith.refuse(
            'select _popsmith_source_household from ' ~ source ~ ' where _popsmith_is_person group by all having '
            ~ 'count(*) filter (where ' ~ popsmith.is_related(popsmith.opaque(column), [role.head]) ~ ') <> 1',
            "In column '" ~ role.relation ~ "' of " ~ name
            ~ ", these households do not have exactly one '" ~ role.head ~ "'",
            'Give each household one head.'
        ) }}
    end)
    {%- endfor %}
{%- endmacro %}


{# SQL for whether a relation to the head is one of `labels`. #}
{% macro is_related(relation, labels) -%}
    (false {%- for label in labels %} or {{ popsmith.is_label(relation, popsmith.literal(label)) }}{% endfor %})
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
