{% macro zone_distances(relation) -%}
    {%- set options = popsmith.assemble_options('zone_distances', kwargs, {'table': relation}) -%}
    {%- if not options %}{{ return(popsmith.placeholder()) }}{% endif -%}
    {%- set zone = popsmith.identifier(options.zone) -%}
    {%- set axes = [(options.x, 1e15), (options.y, 1e15)] if options.x
        else [(options.longitude, 360), (options.latitude, 90)] -%}
    with popsmith_zones as (from {{ relation }}),

    points as materialized (
        select
            {%- for column, _ in axes %}
            {{ popsmith.opaque('try_cast(' ~ popsmith.identifier(column) ~ ' as double)') }} as {{ 'xy'[loop.index0] }},
            {%- endfor %}
            {{ zone }} as zone
        from popsmith_zones
        where {{ popsmith.refuse_bad_keys('popsmith_zones', zone, "column '" ~ options.zone ~ "' of " ~ relation) }}
            {%- for column, limit in axes %}
            and {{ popsmith.refuse(
                'select ' ~ popsmith.identifier(column) ~ ' from popsmith_zones where not coalesce(abs(try_cast('
                ~ popsmith.identifier(column) ~ ' as double)) <= ' ~ limit ~ ', false)',
                "Column '" ~ column ~ "' of " ~ relation ~ ' must hold coordinates'
                ~ ('' if options.x else ' in degrees') ~ ', but has', 'Correct those rows.'
            ) }}
            {%- endfor %}
    )

    select
        here.zone as origin,
        there.zone as destination,
        {%- if options.x %}
        sqrt((here.x - there.x) ** 2 + (here.y - there.y) ** 2) as distance
        {%- else %}
        -- The haversine formula, in kilometres.
        2 * 6371.0088 * asin(least(1, sqrt(
            sin(radians(here.y - there.y) / 2) ** 2
            + cos(radians(here.y)) * cos(radians(there.y)) * sin(radians(here.x - there.x) / 2) ** 2
        ))) as distance
        {%- endif %}
    from points as here
    cross join points as there
    {%- if options.max_distance %}
    where distance <= {{ options.max_distance }}
    {%- endif %}
{%- endmacro %}
