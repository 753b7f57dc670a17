{% macro pair(left, right, key='person_id', age='age', gap=none) -%}
    {%- set options = popsmith.assemble_options(
        'pair', dict(kwargs, key=key, age=age, gap=gap), {'people': left, 'others': right}
    ) -%}
    {%- if not options %}{{ return(popsmith.placeholder()) }}{% endif -%}
    with popsmith_left as (from {{ left }}),
    popsmith_right as (from {{ right }}),
    drawn as materialized ({{ popsmith.drawn_sides('popsmith_left', 'popsmith_right', options, 'pair') }}),

    {#- Sorting and joining on one number is much faster than on a group's name. #}
    histogram as materialized (
        select part, is_left, age, count(*) as people, row_number() over ()::integer as cell
        from drawn
        group by part, is_left, age
    ),

    people as materialized (
        select id, is_left, cell, row_number() over (partition by cell order by draw, id) as place,
            {{- ' household_id' if options.household }}
        from drawn
        inner join histogram using (part, is_left, age)
    ),

    slots as (
        select
            lefts.cell as left_cell,
            rights.cell as right_cell,
            unnest(range(left_before + 1, left_before + pairs + 1)) as left_place,
            unnest(range(right_before + 1, right_before + pairs + 1)) as right_place
        from ({{ popsmith.solve_by_part('pair_ages', 'histogram', ['is_left', 'age', 'people'], options) }}) as solved
        inner join histogram as lefts on solved.part = lefts.part and left_age = lefts.age and lefts.is_left
        inner join histogram as rights on solved.part = rights.part and right_age = rights.age and not rights.is_left
    ),

    lefts as (
        select id as left_id, right_cell, right_place{{ ', household_id' if options.household }}
        from people
        left join slots on cell = left_cell and place = left_place
        where is_left
    ),

    pairs as (
        select left_id, id as right_id{{ ', lefts.household_id' if options.household }}
        from lefts
        full join (from people where not is_left) on right_cell = cell and right_place = place
    )

    {% if not options.household and options.first_household is not none -%}
    select *, if(left_id is null or right_id is null, null, {{ options.first_household - 1 }} + row_number() over (
        order by left_id is null or right_id is null, left_id
    )) as household_id
    from pairs
    {%- else -%}
    select * from pairs
    {%- endif %}
{%- endmacro %}
