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
