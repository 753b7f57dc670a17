{% macro assign_children(children, parents) -%}
    {%- set options = popsmith.assemble_options('assign_children', kwargs, {'people': children, 'others': parents}) -%}
    {%- if not options %}{{ return(popsmith.placeholder()) }}{% endif -%}
    {%- set partner_age = popsmith.identifier(options.partner_age) if options.partner_age else 'null' -%}
    with popsmith_children as (from {{ children }}),
    popsmith_parents as (from {{ parents }}),
    popsmith_couples as (from popsmith_parents where {{ partner_age }} is not null),

    people as materialized (
        select * replace (coalesce(partner_age, age) as partner_age)
        from ({{ popsmith.drawn_sides(
            'popsmith_parents', 'popsmith_children', options, 'children', ['others', 'people'],
            {'partner_age': 'try_cast(' ~ partner_age ~ ' as bigint)'}
        ) }})
        {%- if options.partner_age %}
        where {{ popsmith.refuse_unless_whole('popsmith_couples', options.partner_age, parents, -1, 150) }}
        {%- endif %}
    ),

    histogram as (select part, is_left, age, partner_age, count(*) as people from people group by all),

    places as materialized (
        {{ popsmith.solve_by_part('families', 'histogram', ['is_left', 'age', 'partner_age', 'people'], options) }}
    ),

    cells as (select part, is_left, age, partner_age, count(*) as wanted from places group by all),

    members as materialized (
        select *
        from ({{ popsmith.first_drawn('people', 'cells', ['part', 'is_left', 'age', 'partner_age']) }})
        inner join places using (part, is_left, age, partner_age, place)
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
