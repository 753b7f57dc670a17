{% macro assign_children(children, parents) -%}
    {%- set options = popsmith.assemble_options('assign_children', kwargs, {'people': children, 'others': parents}) -%}
    {%- if not options %}{{ return(popsmith.placeholder()) }}{% endif -%}
    with popsmith_children as (from {{ children }}),
    popsmith_parents as (from {{ parents }}),

    people as materialized (
        {{ popsmith.drawn_sides('popsmith_parents', 'popsmith_children', options, 'children', ['others', 'people']) }}
    ),

    histogram as (select part, is_left, age, count(*) as people from people group by all),

    places as materialized (
        {{ popsmith.solve_by_part('families', 'histogram', ['is_left', 'age', 'people'], options) }}
    ),

    cells as (select part, is_left, age, count(*) as wanted from places group by all),

    members as materialized (
        select *
        from ({{ popsmith.first_drawn('people', 'cells', ['part', 'is_left', 'age']) }})
        inner join places using (part, is_left, age, place)
    ),

    parents as (
        select id as parent_id, part, family,
            {{ '' if options.household else (options.first_household - 1) ~ ' + row_number() over (order by id) as ' -}}
            household_id
        from members
        where is_left
    ),

    everyone as (
        select children.id as child_id, parent_id, parents.household_id
        from (from members where not is_left) as children
        inner join parents using (part, family)
        union all
        select id, null, null from people anti join members using (is_left, id) where not is_left
        union all
        select null, id, {{ 'household_id' if options.household else 'null' }}
        from people anti join members using (is_left, id)
        where is_left
    )

    select * from everyone
    {%- if options.checks_keys %}
    where {{ popsmith.refuse(
        'select id from people where is_left intersect select id from people where not is_left',
        "These ids in column '" ~ options.key ~ "' are in both " ~ children ~ ' and ' ~ parents,
        'Nobody can be used as a child and as a parent: keep each in one of the two.'
    ) }}
    {%- endif %}
{%- endmacro %}
