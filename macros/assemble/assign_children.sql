{% macro assign_children(children, parents) -%}
    {%- set options = popsmith.assemble_options('assign_children', kwargs, {'people': children, 'others': parents}) -%}
    {%- if not options %}{{ return(popsmith.placeholder()) }}{% endif -%}
    with popsmith_children as (from {{ children }}),
    popsmith_parents as (from {{ parents }}),

    people as materialized (
        {{ popsmith.ranked_sides('popsmith_parents', 'popsmith_children', options, 'children', ['others', 'people']) }}
    ),

    histogram as (select part, is_left, age, count(*) as people from people group by all),

    members as materialized (
        select id, is_left, part, family
        from people
        left join ({{ popsmith.solve_by_part('families', 'histogram', ['is_left', 'age', 'people'], options) }})
            using (part, is_left, age, place)
    ),

    parents as (
        select members.id as parent_id, members.part, members.family,
        {%- if options.household %}
            popsmith_parents.{{ popsmith.identifier(options.household) }} as household_id
        from members
        inner join popsmith_parents on members.id = popsmith_parents.{{ popsmith.identifier(options.key) }}
        {%- else %}
            if(family is null, null, {{ options.first_household - 1 }} + row_number() over (
                order by family is null, id
            )) as household_id
        from members
        {%- endif %}
        where members.is_left
    )

    select id as child_id, parent_id, household_id
    from (from members where not is_left)
    full join parents using (part, family)
    where {{ popsmith.refuse(
        'select id from people where is_left intersect select id from people where not is_left',
        "These ids in column '" ~ options.key ~ "' are in both " ~ children ~ ' and ' ~ parents,
        'Nobody can be used as a child and as a parent: keep each in one of the two.'
    ) }}
{%- endmacro %}
