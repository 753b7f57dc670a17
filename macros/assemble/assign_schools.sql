{% macro assign_schools(relation, rolls) -%}
    {%- set options = popsmith.assemble_options('assign_schools', kwargs, {'people': relation, 'table': rolls}) -%}
    {%- if not options %}{{ return(popsmith.placeholder()) }}{% endif -%}
    {%- set key = popsmith.identifier(options.key) -%}
    {%- set school_sex = popsmith.identifier(options.school_sex) if options.sex else 'null::varchar' -%}
    {%- set single_sex -%}
        case when {{ popsmith.is_label(school_sex, popsmith.literal(options.coed)) }} then null
        {%- for code, label in options.sex_labels.items() %}
            when {{ popsmith.is_label(school_sex, popsmith.literal(code)) }} then {{ popsmith.literal(label) }}
        {%- endfor %}
        else {{ "coalesce(" ~ school_sex ~ "::varchar, 'NULL')" if options.sex else 'null' }} end
    {%- endset -%}
    with popsmith_people as (from {{ relation }}),
    popsmith_rolls as (from {{ rolls }}),
    popsmith_students as (from popsmith_people where {{ options.students }}),

    students as materialized (
        select *, row_number() over (order by draw, id) as row_id
        from ({{ popsmith.drawn_people('popsmith_students', options, 'schools', ages={'age': options.age}, values={
            'label': popsmith.identifier(options.sex) ~ '::varchar' if options.sex else 'null::varchar',
            'home': popsmith.identifier(options.household) if options.household else 'null::bigint',
        }) }})
    ),

    rolls as materialized (
        select *, dense_rank() over (order by school_id) as school
        from ({{ popsmith.grouped_rows(
            'popsmith_rolls', rolls, options.by, {'age': options.roll_age}, {'places': options.roll},
            {'school_id': popsmith.identifier(options.school), 'given': single_sex}, like='popsmith_people',
            counted=options.check_totals and options.roll
        ) }})
    ),

    -- Sex 0 is a co-educational school, and 1 a student of unknown sex.
    sexes as (
        select label, 1 + row_number() over (order by label) as sex from students where label is not null group by 1
    ),

    open_places as (
        select part, list({'school': school, 'age': age, 'sex': coalesce(sex, 0), 'places': places}) as places
        from rolls
        {%- if options.sex %}
        left join ({{ popsmith.match_labels(
            'select given from rolls', 'select ' ~ popsmith.identifier(options.sex) ~ ' from popsmith_people',
            "column '" ~ options.school_sex ~ "' of " ~ rolls,
            "column '" ~ options.sex ~ "' of " ~ relation, 'all', 'Set `coed` and `sex_labels`.'
        ) }}) using (given)
        {%- endif %}
        left join sexes on {{ 'known' if options.sex else 'given' }} = label
        where (given is null or sex is not null) and {{ popsmith.refuse(
            'select school_id from rolls group by 1 having count(distinct (part, given)) > 1 or school_id is null',
            "These schools in column '" ~ options.school ~ "' of " ~ rolls
            ~ ' have no id, or are in two groups or of two kinds', 'Give each school an id of its own.'
        ) }}
        group by part
    ),

    queues as (
        select part, list({'row_id': row_id, 'age': age, 'sex': coalesce(sex, 1), 'household': household}) as queue
        from (select *, if(home is null, row_id, min(row_id) over (partition by home)) as household from students)
        left join sexes using (label)
        group by part
    ),

    placed as (
        select id, school_id
        from (
            {% call popsmith.udf_rows() %}
            select popsmith_school_places(
                queue, places, [{'name': part}], {{ popsmith.literal(tojson(options)) }}
            ) as answer
            from queues
            inner join open_places using (part)
            {% endcall %}
        )
        inner join students using (row_id)
        inner join (select distinct school, school_id from rolls) using (school)
    )

    select popsmith_people.*, placed.school_id
    from popsmith_people
    left join placed on popsmith_people.{{ key }} = placed.id
{%- endmacro %}
