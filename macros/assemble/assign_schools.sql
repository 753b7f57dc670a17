{% macro assign_schools(relation, rolls, distances=none) -%}
    {%- set options = popsmith.assemble_options(
        'assign_schools', kwargs, {'people': relation, 'table': rolls, 'distances': distances}
    ) -%}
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
    {%- set school_zone = popsmith.identifier(options.school_zone) if distances else "''" -%}
    with popsmith_people as (from {{ relation }}),
    popsmith_rolls as (from {{ rolls }}),
    {%- if distances %}
    popsmith_links as (from {{ distances }}),
    {%- endif %}
    popsmith_students as (from popsmith_people where {{ options.students }}),

    students as materialized (
        select *, row_number() over (order by draw, id) as row_id
        from ({{ popsmith.drawn_people('popsmith_students', options, 'schools', ages={'age': options.age}, values={
            'label': popsmith.identifier(options.sex) ~ '::varchar' if options.sex else 'null::varchar',
            'home': popsmith.identifier(options.household) if options.household else 'null::bigint',
            'zone_label': popsmith.label_text(popsmith.identifier(options.zone)) if distances else "''",
        }) }})
    ),

    rolls as materialized (
        select *, dense_rank() over (order by school_id) as school
        from ({{ popsmith.grouped_rows(
            'popsmith_rolls', rolls, options.by, {'age': options.roll_age}, {'places': options.roll},
            {'school_id': popsmith.identifier(options.school), 'given': single_sex, 'site': school_zone,
                'zone_label': popsmith.label_text(school_zone)}, like='popsmith_people',
            counted=options.check_totals and options.roll
        ) }})
    ),

    {% if distances -%}
    {{ popsmith.zone_links('students', 'rolls', options.school_zone, options) }}
    {%- else -%}
    home_zones as (select '' as zone_label, 0 as zone),
    site_zones as (from home_zones),
    links as (select '' as part, 0 as origin, 0 as destination, 0.0 as value),
    {%- endif %}

    -- Sex 0 is a co-educational school, and 1 a student of unknown sex.
    sexes as (
        select label, 1 + row_number() over (order by label) as sex from students where label is not null group by 1
    ),

    open_places as (
        select part, school, age, coalesce(sex, 0) as sex, places, zone
        from rolls
        left join site_zones using (zone_label)
        {%- if options.sex %}
        left join ({{ popsmith.match_labels(
            'select given from rolls', 'select ' ~ popsmith.identifier(options.sex) ~ ' from popsmith_people',
            "column '" ~ options.school_sex ~ "' of " ~ rolls,
            "column '" ~ options.sex ~ "' of " ~ relation, 'all', 'Set `coed` and `sex_labels`.'
        ) }}) using (given)
        {%- endif %}
        left join sexes on {{ 'known' if options.sex else 'given' }} = label
        where (given is null or sex is not null) and {{ popsmith.refuse(
            'select school_id from rolls group by 1 having count(distinct (part, given, zone_label)) > 1 or school_id is null',
            "These schools in column '" ~ options.school ~ "' of " ~ rolls
            ~ ' have no id, or are in two groups or zones, or of two kinds', 'Give each school an id of its own.'
        ) }}
    ),

    queues as (
        select part, row_id, age, coalesce(sex, 1) as sex, household, zone
        from (select *, if(home is null, row_id, min(row_id) over (partition by home)) as household from students)
        left join sexes using (label)
        left join home_zones using (zone_label)
    ),

    placed as (
        select id, school_id, site
        from ({{ popsmith.solve_by_part(
            'school_places', 'queues', ['row_id', 'age', 'sex', 'household', 'zone'], options,
            ('open_places', ['school', 'age', 'sex', 'places', 'zone']), ('links', ['origin', 'destination', 'value'])
        ) }})
        inner join students using (row_id)
        inner join (select distinct school, school_id, site from rolls) using (school)
    )

    select popsmith_people.*, placed.school_id{{ ', placed.site as school_zone' if distances }}
    from popsmith_people
    left join placed on popsmith_people.{{ key }} = placed.id
{%- endmacro %}
