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
