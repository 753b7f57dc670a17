{% macro education_status(relation, leaver_counts, pyramid) -%}
    {%- set options = popsmith.assemble_options(
        'education_status', kwargs, {'people': relation, 'table': leaver_counts, 'pyramid': pyramid}
    ) -%}
    {%- if not options %}{{ return(popsmith.placeholder()) }}{% endif -%}
    {%- set ages = {'age': options.age} -%}
    with popsmith_people as (from {{ relation }}),
    popsmith_leavers as (from {{ leaver_counts }}),
    popsmith_pyramid as (from {{ pyramid }}),

    pupils as materialized (
        select *, row_number() over (partition by age, part order by draw, id) as place
        from ({{ popsmith.drawn_people('popsmith_people', options, 'education', ages=ages) }})
        where age between {{ options.min_age }} and {{ options.max_age }}
    ),

    -- Those who left at 16 two years ago are 18 now.
    cohorts as (
        select part, age + {{ options.year }} - leaving_year as age, sum(leavers) as leavers
        from ({{ popsmith.grouped_rows(
            'popsmith_leavers', leaver_counts, options.by, ages,
            {'leaving_year': options.leaving_year, 'leavers': options.leavers}, like='popsmith_people',
            counted=options.check_totals and options.leavers
        ) }})
        where leaving_year <= {{ options.year }}
        group by all
    ),

    pyramid as (
        select part, age, sum(residents) as residents
        from ({{ popsmith.grouped_rows(
            'popsmith_pyramid', pyramid, options.by, ages, {'residents': options.count}, like='popsmith_people',
            counted=options.check_totals and options.count
        ) }})
        group by all
    ),

    cells as (
        select *, md5_number_lower(concat(part, '/', age)) as cell_key
        from (select part, age, count(*) as people from pupils group by all)
        left join cohorts using (part, age)
        left join pyramid using (part, age)
    ),

    staying as (
        select id
        from pupils
        inner join cells using (part, age)
        where coalesce(leavers, 0) = 0 or place > people * leavers / residents
            + {{ popsmith.uniform('cell_key', 'assemble/education/rounding', options.seed) }}
    )

    select popsmith_people.*, staying.id is not null as in_education
    from popsmith_people
    left join staying on popsmith_people.{{ popsmith.identifier(options.key) }} = staying.id
    where
        {{ popsmith.refuse(
            'select ' ~ popsmith.group_text('age') ~ ' from cells'
            ~ ' where leavers > 0 and coalesce(residents, 0) = 0',
            "Column '" ~ options.count ~ "' of " ~ pyramid ~ ' has nobody at these ages, which have leavers',
            'Add them to the pyramid.'
        ) }}
        and {{ popsmith.refuse(
            'select ' ~ popsmith.group_text() ~ ' from cells anti join cohorts using (part)',
            "Column '" ~ options.leavers ~ "' of " ~ leaver_counts ~ ' has no rows up to ' ~ options.year
            ~ ' for the groups', 'Add their leavers.'
        ) }}
{%- endmacro %}
