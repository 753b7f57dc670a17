{#
    Sorts households into kinds that the controls cannot tell apart, and numbers each kind's
    households at random from 0. The solver then sees one household of each kind. `key` seeds the order.
#}
{% macro annealing_pool(anneal, households, persons, key='_popsmith_household') -%}
    with parts as (
        select
            _popsmith_household as household,
            {{ key }} as random_key,
            hash({{ popsmith.identifiers(anneal.used.household) }} _popsmith_persons) as signature
        from {{ households }}
        {%- if anneal.used.person %}
        union all
        select _popsmith_household, null, hash({{ popsmith.identifiers(anneal.used.person) }} 'person')
        from {{ persons }}
        {%- endif %}
    ),

    {#- A sum of hashes ignores the members' order. It only says what is equal, so no draw depends on it. #}
    signed as (
        select household, any_value(random_key) as random_key, hash(sum(hash(signature))) as signature
        from parts
        group by household
    )

    select
        household,
        first(household) over kind as representative,
        row_number() over kind - 1 as position
    from (select *, {{ popsmith.uniform('random_key', 'simulate/anneal', anneal.seed) }} as draw from signed)
    window kind as (partition by signature order by draw, household)
{%- endmacro %}
