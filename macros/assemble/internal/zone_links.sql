{#
    CTEs, each followed by a comma, that number the zones of popsmith_links, a table of distances or flows.
    `home_zones` and `site_zones` give the `zone` of each `zone_label` in the relations `homes` and `sites`.
    `links` has the `origin`, `destination` and `value` of each pair, for each `part` of `homes`.
#}
{% macro zone_links(homes, sites, site_column, options) -%}
    {%- set is_flow = 'flows' in options.inputs -%}
    {%- set source = options.inputs.flows if is_flow else options.inputs.distances -%}
    {%- set column = options.flow if is_flow else options.distance -%}
    {%- set value = 'try_cast(' ~ popsmith.identifier(column) ~ ' as double)' -%}
    written_links as materialized (
        select
            {{ popsmith.label_text(popsmith.identifier(options.origin)) }} as origin_label,
            {{ popsmith.label_text(popsmith.identifier(options.destination)) }} as destination_label,
            {{ popsmith.opaque(value) }} as value
        from popsmith_links
        where {{ popsmith.refuse(
            'select ' ~ popsmith.identifier(column) ~ ' from popsmith_links where not coalesce(' ~ value
            ~ ' between 0 and 1e15, false)',
            "Column '" ~ column ~ "' of " ~ source ~ ' must hold numbers, 0 or more, but has', 'Correct those rows.'
        ) }}
        {%- for end in (options.origin, options.destination) %}
        and {{ popsmith.refuse(
            'select null from popsmith_links where ' ~ popsmith.identifier(end) ~ ' is null',
            "Column '" ~ end ~ "' of " ~ source ~ ' must name a zone in every row, but has', 'Correct those rows.'
        ) }}
        {%- endfor %}
    ),

    -- The two columns may spell a zone differently, as 01 and 1.
    listed_links as materialized (
        select origin_label, coalesce(known, destination_label) as destination_label, value
        from written_links
        left join ({{ popsmith.match_labels(
            'select destination_label from written_links', 'select origin_label from written_links',
            "column '" ~ options.destination ~ "' of " ~ source, "its column '" ~ options.origin ~ "'", 'none'
        ) }}) on destination_label = given
    ),

    link_zones as materialized (
        select known, row_number() over (order by try_cast(known as double), lower(trim(known)), known) - 1 as zone
        from (select origin_label as known from listed_links union select destination_label from listed_links)
    ),

    {%- for name, rows, own, role in [
        ('home', homes, options.zone, 'people'), ('site', sites, site_column, 'table')
    ] %}
    {%- set where = "column '" ~ own ~ "' of " ~ options.inputs[role] %}

    {{ name }}_zones as materialized (
        select given as zone_label, zone
        from ({{ popsmith.match_labels(
            'select zone_label from ' ~ rows, 'select known from link_zones', where, 'the zones of ' ~ source,
            'none' if is_flow and name == 'site' else 'all', 'Add those zones.'
        ) }})
        inner join link_zones using (known)
        where {{ popsmith.refuse(
            'select null from ' ~ rows ~ ' where zone_label is null', 'A zone is missing in ' ~ where, 'Fill it in.'
        ) }}
    ),
    {%- endfor %}

    zone_pairs as (
        {%- if is_flow %}
        select origin_label, destination_label, {{ popsmith.exact_sum('value') }} as value
        from listed_links
        group by all
        {%- else %}
        -- A distance that is not listed is that of the way back, or 0 within a zone.
        select origin_label, destination_label, arg_min(value, choice) as value
        from (
            select *, 1 as choice from listed_links
            union all
            select destination_label, origin_label, value, 2 from listed_links
            union all
            select known, known, 0, 3 from link_zones
        )
        where {{ popsmith.refuse(
            "select concat(origin_label, ' to ', destination_label) from listed_links"
            ~ ' group by origin_label, destination_label having min(value) < max(value)',
            source ~ " has more than one value in column '" ~ column ~ "' for", 'Keep one row for each pair.'
        ) }}
        group by all
        {%- endif %}
    ),

    links as (
        select part, origins.zone as origin, destinations.zone as destination, value
        from zone_pairs
        inner join link_zones as origins on origin_label = origins.known
        inner join link_zones as destinations on destination_label = destinations.known
        inner join (select distinct part, zone from {{ homes }} inner join home_zones using (zone_label)) as peopled
            on origins.zone = peopled.zone
    ),
{%- endmacro %}
