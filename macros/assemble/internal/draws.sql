{# Like grouped_rows for people, with their `id` and a `draw` that belongs to this step. #}
{% macro drawn_people(relation, options, step, role='people', ages={}, counts={}, values={}, like=none) -%}
    {%- set key = popsmith.identifier(options.key) -%}
    select * exclude (random_key), {{ popsmith.uniform('random_key', 'assemble/' ~ step, options.seed) }} as draw
    from ({{ popsmith.grouped_rows(
        relation, options.inputs[role], options.get('by', []), ages, counts,
        dict(values, id=key, random_key=popsmith.random_key(key)), like, 'none',
        options.key if options.checks_keys
    ) }})
{%- endmacro %}


{# Two relations of people in one select. The left has `values`, and its column `options.household` if any. #}
{% macro drawn_sides(left, right, options, step, roles=['people', 'others'], values={}) -%}
    {%- set ages = {'age': options.age} -%}
    {%- set home = {'household_id': popsmith.identifier(options.household)} if options.household else {} -%}
    select *, true as is_left
    from ({{ popsmith.drawn_people(left, options, step ~ '/left', roles[0], ages, values=dict(home, **values)) }})
    union all by name
    select *, false as is_left
    from ({{ popsmith.drawn_people(right, options, step ~ '/right', roles[1], ages, like=left) }})
{%- endmacro %}


{#
    The `wanted` people with the lowest draws in each of `cells`, numbered as `place`. Sorting is the
    cost, so a count by slices of (0, 1) first rules out those who cannot be among them.
#}
{% macro first_drawn(people, cells, keys) -%}
    {%- set keys, slice = keys | join(', '), '(draw * 16)::utinyint' -%}
    with slices as (
        select *
        from (select {{ keys }}, {{ slice }} as slice, count(*) as in_slice from {{ people }} group by all)
        inner join (select {{ keys }}, wanted from {{ cells }}) using ({{ keys }})
        qualify sum(in_slice) over (partition by {{ keys }} order by slice) - in_slice < wanted
    ),

    cutoffs as materialized (
        select {{ keys }}, wanted, max(slice) as last_slice, row_number() over ()::integer as cell
        from slices
        group by {{ keys }}, wanted
    )

    select {{ people }}.*, row_number() over (partition by cell order by draw, id) as place
    from {{ people }}
    inner join cutoffs using ({{ keys }})
    where {{ slice }} <= last_slice
    qualify place <= wanted
{%- endmacro %}


{#
    The rows of popsmith_people, after each giver in `movers` has swapped values with the taker at the same place.
    `movers` has id, cell, is_giver, place and value.
#}
{% macro swapped_column(movers, options, extra='') -%}
    {%- set column = popsmith.identifier(options.column) -%}
    select
        popsmith_people.* replace (if(other.id is null, popsmith_people.{{ column }}, other.value) as {{ column }})
        {{ extra }}
    from popsmith_people
    left join {{ movers }} as mover on popsmith_people.{{ popsmith.identifier(options.key) }} = mover.id
    left join {{ movers }} as other
        on mover.cell = other.cell and mover.place = other.place and mover.is_giver = not other.is_giver
{%- endmacro %}
