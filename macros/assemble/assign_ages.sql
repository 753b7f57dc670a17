{% macro assign_ages(relation, pyramid) -%}
    {%- set options = popsmith.assemble_options('assign_ages', kwargs, {'people': relation, 'table': pyramid}) -%}
    {%- if not options %}{{ return(popsmith.placeholder()) }}{% endif -%}
    with popsmith_people as (from {{ relation }}),
    popsmith_pyramid as (from {{ pyramid }}),

    people as materialized (
        select id, part, low, high, row_number() over (partition by low, high, part order by draw, id) as place
        from ({{ popsmith.drawn_people(
            'popsmith_people', options, 'ages', ages={'low': options.lower, 'high': options.upper}
        ) }})
    ),

    bands as (
        select part, low, high, count(*) as people, md5_number_lower(concat_ws('/', part, low, high)) as band_key
        from people
        group by part, low, high
    ),

    pyramid as (
        select part, age, weight::decimal(38, 9) as weight
        from ({{ popsmith.single_years(pyramid, options) }})
        where weight >= 1e-9
    ),

    -- Systematic rounding gives each age its share of the band to within one person.
    quotas as (
        select bands.part, low, high, age, floor(
            people * (sum(weight) over (band order by age)::double / sum(weight) over band::double)
            + {{ popsmith.uniform('band_key', 'assemble/ages/rounding', options.seed) }} * 0.999
        )::bigint as last_place
        from bands
        inner join pyramid on bands.part = pyramid.part and age between low and high
        window band as (partition by bands.part, low, high)
    ),

    places as (
        select part, low, high, age, unnest(range(before + 1, last_place + 1)) as place
        from (select *, lag(last_place, 1, 0) over (partition by part, low, high order by age) as before from quotas)
    ),

    aged as (select id, age from people inner join places using (part, low, high, place))

    select popsmith_people.*, aged.age::integer as {{ popsmith.identifier(options.age) }}
    from popsmith_people
    left join aged on popsmith_people.{{ popsmith.identifier(options.key) }} = aged.id
    where {{ popsmith.refuse(
        'select ' ~ popsmith.group_text("concat(low, '-', high)")
        ~ ' from bands anti join quotas using (part, low, high)',
        "Column '" ~ options.count ~ "' of " ~ pyramid ~ ' has nobody in these age bands of ' ~ relation,
        'Add their ages to the pyramid.'
    ) }}
{%- endmacro %}
