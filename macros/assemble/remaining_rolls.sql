{% macro remaining_rolls(relation, rolls) -%}
    {%- set options = popsmith.assemble_options('remaining_rolls', kwargs, {'people': relation, 'table': rolls}) -%}
    {%- if not options %}{{ return(popsmith.placeholder()) }}{% endif -%}
    with popsmith_people as (from {{ relation }}),
    popsmith_rolls as (from {{ rolls }}),

    rolls as (
        select school_id, age, sum(roll)::bigint as roll
        from ({{ popsmith.grouped_rows(
            'popsmith_rolls', rolls, [], {'age': options.roll_age}, {'roll': options.roll},
            {'school_id': popsmith.identifier(options.school)}
        ) }})
        group by all
    ),

    popsmith_placed as (from popsmith_people where school_id is not null),

    taken as (
        select school_id, age, count(*) as taken
        from ({{ popsmith.grouped_rows(
            'popsmith_placed', relation, [], {'age': options.age}, values={'school_id': 'school_id'}
        ) }})
        group by all
    )

    select school_id, age, roll, coalesce(taken, 0) as placed, roll - placed as remaining
    from rolls
    left join taken using (school_id, age)
{%- endmacro %}
