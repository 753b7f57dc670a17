{% macro sample_groups(relation, sizes) -%}
    {%- set options = popsmith.assemble_options('sample_groups', kwargs, {'people': relation, 'table': sizes}) -%}
    {%- if not options %}{{ return(popsmith.placeholder()) }}{% endif -%}
    with popsmith_people as (from {{ relation }}),
    popsmith_sizes as (from {{ sizes }}),
    people as materialized ({{ popsmith.drawn_people('popsmith_people', options, 'sample') }}),

    sizes as (
        select part, sum(wanted) as wanted
        from ({{ popsmith.grouped_rows(
            'popsmith_sizes', sizes, options.by, counts={'wanted': options.count}, like='popsmith_people',
            counted=options.check_totals and options.count
        ) }})
        group by part
    ),

    sampled as ({{ popsmith.first_drawn('people', 'sizes', ['part']) }})

    select popsmith_people.*, sampled.id is not null as is_sampled
    from popsmith_people
    left join sampled on popsmith_people.{{ popsmith.identifier(options.key) }} = sampled.id
    where {{ popsmith.refuse(
        'select ' ~ popsmith.group_text() ~ ' from sizes left join people using (part)'
        ~ ' group by part, wanted having wanted > count(id)',
        "Column '" ~ options.count ~ "' of " ~ sizes ~ ' asks for more people than ' ~ relation ~ ' has in the groups',
        'Lower those sizes.'
    ) }}
{%- endmacro %}
