{% macro share_households(relation, existing=none) -%}
    {%- set options = popsmith.assemble_options(
        'share_households', kwargs, {'people': relation, 'others': existing}
    ) -%}
    {%- if not options %}{{ return(popsmith.placeholder()) }}{% endif -%}
    {%- if (existing is none) != (options.household is none) -%}
        {%- do exceptions.raise_compiler_error('share_households: `existing` and `household` go together.') -%}
    {%- endif -%}
    {%- set ages, size = {'age': options.age}, options.size -%}
    with popsmith_sharers as (from {{ relation }}),
    {%- if existing %}
    popsmith_existing as (from {{ existing }}),
    {%- endif %}
    sharers as materialized ({{ popsmith.drawn_people('popsmith_sharers', options, 'share', ages=ages) }}),

    -- One member of each household, to whose age the others are matched. Only whole households are made.
    hosts as materialized (
        {%- if existing %}
        select id, part, age, household_id
        from (
            from ({{ popsmith.drawn_people('popsmith_existing', options, 'share/hosts', 'others', ages,
                values={'household_id': popsmith.identifier(options.household)}, like='popsmith_sharers') }})
            where household_id is not null
            qualify row_number() over (partition by household_id order by age desc, id) = 1
        )
        inner join (select part, count(*) // {{ size }} as homes from sharers group by part) using (part)
        qualify row_number() over (partition by part order by md5_number_lower(concat(draw, id)), id) <= homes
        {%- else %}
        select id, part, age, {{ options.first_household - 1 }} + row_number() over (order by id) as household_id
        from (
            from sharers
            qualify row_number() over (partition by part order by draw, id)
                <= count(*) over (partition by part) // {{ size }}
        )
        {%- endif %}
    ),

    rooms as materialized (
        select row_number() over (order by id, room) as id, part, age, household_id
        from hosts, range({{ size if existing else size - 1 }}) as rooms (room)
    ),

    guests as materialized (
        select row_number() over (order by id) as id, id as person_id, part, age
        from sharers {{ 'anti join hosts using (id)' if not existing }}
    )

    select guests.person_id, rooms.household_id
    from ({{ popsmith.pair(
        'rooms', 'guests', 'id', 'age', {'mean': 0, 'sd': options.sd}, by='part', seed=options.seed,
        _has_own_keys=true
    ) }}) as matched
    inner join guests on matched.right_id = guests.id
    left join rooms on matched.left_id = rooms.id
    {%- if not existing %}
    union all
    select id, household_id from hosts
    {%- endif %}
{%- endmacro %}
