{% macro pair(left, right, key, age, gap) -%}
    {%- set options = popsmith.assemble_options(
        'pair', dict(kwargs, key=key, age=age, gap=gap), {'people': left, 'others': right}
    ) -%}
    {%- if not options %}{{ return(popsmith.placeholder()) }}{% endif -%}
    with popsmith_left as (from {{ left }}),
    popsmith_right as (from {{ right }}),
    people as materialized ({{ popsmith.ranked_sides('popsmith_left', 'popsmith_right', options, 'pair') }}),
    histogram as (select part, is_left, age, count(*) as people from people group by all),

    slots as (
        select
            part, left_age, right_age,
            unnest(range(left_before + 1, left_before + pairs + 1)) as left_place,
            unnest(range(right_before + 1, right_before + pairs + 1)) as right_place
        from ({{ popsmith.solve_by_part('pair_ages', 'histogram', ['is_left', 'age', 'people'], options) }})
    ),

    lefts as (
        select id as left_id, people.part, right_age, right_place
        from people
        left join slots on people.part = slots.part and age = left_age and place = left_place
        where is_left
    ),

    pairs as (
        select left_id, id as right_id
        from lefts
        full join (from people where not is_left) as rights
            on lefts.part = rights.part and right_age = age and right_place = place
    )

    {% if options.household -%}
    select pairs.*, popsmith_left.{{ popsmith.identifier(options.household) }} as household_id
    from pairs
    left join popsmith_left on pairs.left_id = popsmith_left.{{ popsmith.identifier(options.key) }}
    {%- elif options.first_household is not none -%}
    select *, if(left_id is null or right_id is null, null, {{ options.first_household - 1 }} + row_number() over (
        order by left_id is null or right_id is null, left_id
    )) as household_id
    from pairs
    {%- else -%}
    select * from pairs
    {%- endif %}
{%- endmacro %}
