{% macro assign_teachers(relation) -%}
    {%- set options = popsmith.assemble_options('assign_teachers', kwargs, {'people': relation}) -%}
    {%- if not options %}{{ return(popsmith.placeholder()) }}{% endif -%}
    {%- set school = popsmith.identifier(options.school) -%}
    {%- set own_zone, school_zone = (
        popsmith.label_text(popsmith.identifier(options.zone)),
        popsmith.label_text(popsmith.identifier(options.school_zone))
    ) if options.zone else ("''", "''") -%}
    with popsmith_people as (from {{ relation }}),
    popsmith_pupils as (from popsmith_people where {{ school }} is not null),
    popsmith_candidates as (from popsmith_people where {{ school }} is null and ({{ options.who }})),

    -- Every school's first post is filled before any school's second, and so on in proportion.
    posts_0 as materialized (
        select school_id, part, zone, (post / posts, random_key, school_id) as turn
        from (
            select *, unnest(range(posts)) as post, {{ popsmith.random_key('school_id') }} as random_key
            from (
                select school_id, min(part) as part, min(zone) as zone,
                    ceil(count(*) / {{ options.pupils_per_teacher }})::bigint as posts
                from ({{ popsmith.grouped_rows(
                    'popsmith_pupils', relation, options.by, values={'school_id': school, 'zone': school_zone}
                ) }})
                group by school_id
            )
        )
    ),

    drawn as materialized (
        {{ popsmith.drawn_people('popsmith_candidates', options, 'teachers', values={'given': own_zone}) }}
    ),

    candidates_0 as materialized (
        select id, draw, part, known as zone
        from drawn
        left join ({{ popsmith.match_labels(
            'select given from drawn', 'select zone from posts_0', 'the zones of ' ~ relation, 'the schools', 'none'
        ) }}) using (given)
    ),

    -- First from the school's zone, and then from anywhere in its group.
    {%- for within in ['part, zone', 'part'] %}
    {%- set last, n = loop.index0, loop.index %}
    hired_{{ n }} as materialized (
        select id, school_id, turn
        from (select *, row_number() over (partition by {{ within }} order by turn) as place from posts_{{ last }})
        inner join (
            select *, row_number() over (partition by {{ within }} order by draw, id) as place
            from candidates_{{ last }}
        ) using ({{ within }}, place)
    ),
    {%- if loop.first %}
    posts_1 as (from posts_0 anti join hired_1 using (turn)),
    candidates_1 as (from candidates_0 anti join hired_1 using (id)),
    {%- endif %}
    {%- endfor %}

    hired as (from hired_1 union all from hired_2)

    select popsmith_people.*, hired.school_id as teaches_at
    from popsmith_people
    left join hired on popsmith_people.{{ popsmith.identifier(options.key) }} = hired.id
{%- endmacro %}
