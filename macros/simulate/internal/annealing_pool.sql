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


{#
    The annealed population's households, each with the household that it is or copies. A kind's
    households are taken in turn, so none is copied until all are in use.
#}
{% macro annealed_households(pool, solution) -%}
    select
        pool.household as source,
        places.households_before + places.copy + 1 as household_id,
        places.persons_before + places.copy * places.persons as persons_before,
        places.levels
    from (
        select *, unnest(range(wanted)) as copy
        from (select unnest(placements, max_depth := 2) from {{ solution }})
    ) as places
    inner join {{ pool }} as pool
        on places.representative = pool.representative
        and (places.taken_before + places.copy) % places.available = pool.position
{%- endmacro %}
