{#
    One row per finest zone, with the user's own codes in `_popsmith_levels`. `_popsmith_codes` and
    `_popsmith_nodes` hold its ancestors by depth, from the whole population down to itself, as
    text and as the number of their first zone.
#}
{% macro stage_zones(geography, subset=[]) -%}
    {%- set levels, table = geography.levels, geography.table -%}
    {%- set names = [] -%}
    {%- for level in levels %}{% do names.append(popsmith.identifier(level)) %}{% endfor -%}
    {%- if not levels -%}
    select
        1::bigint as _popsmith_zone,
        null as _popsmith_levels,
        [1::bigint] as _popsmith_nodes,
        ['all'] as _popsmith_codes,
        true as _popsmith_is_selected
    {%- else -%}
    with popsmith_crosswalk as materialized (
        select distinct
            {%- for column in geography.columns %}
            {{ popsmith.identifier(column) }} as {{ names[loop.index0] }}{{ ',' if not loop.last }}
            {%- endfor %}
        from {{ table.sql }}
    ),

    numbered as (
        select *, row_number() over (order by {{ names | join(', ') }}) as _popsmith_zone
        from popsmith_crosswalk
        where
            true
            {%- for name in names %}
            and {{ popsmith.refuse(
                'select concat_ws(\' > \', ' ~ names | join('::varchar, ')
                    ~ '::varchar) from popsmith_crosswalk where ' ~ name ~ ' is null',
                "Column '" ~ geography.columns[loop.index0] ~ "' of " ~ table.name ~ ' is NULL in the rows for',
                'Give every zone a code at every level, or leave the row out if it is a total.'
            ) }}
            and {{ popsmith.refuse(
                'select trim(' ~ name ~ '::varchar) from popsmith_crosswalk group by all having count(distinct '
                ~ name ~ ') > 1',
                "In column '" ~ geography.columns[loop.index0] ~ "' of " ~ table.name
                ~ ', these zones are written both with and without padding',
                'Trim them.'
            ) }}
            {%- if not loop.first %}
            and {{ popsmith.refuse(
                'select ' ~ name ~ ' from popsmith_crosswalk group by all having count(distinct ' ~ loop.previtem
                    ~ ') > 1',
                'In ' ~ table.name ~ ", these zones of column '" ~ levels[loop.index0] ~ "' lie in more than one '"
                    ~ levels[loop.index0 - 1] ~ "'",
                'Give each zone one parent and a code of its own, and list `levels` from coarse to fine.'
            ) }}
            {%- endif %}
            {%- endfor %}
    )

    select
        _popsmith_zone,
        struct_pack({{ names | join(', ') }}) as _popsmith_levels,
        [1{% for name in names %}, min(_popsmith_zone) over (partition by {{ name }}){% endfor %}] as _popsmith_nodes,
        ['all'{% for name in names %}, {{ name }}::varchar{% endfor %}] as _popsmith_codes,
        {{ 'false' if subset else 'true' }}
        {%- for chosen in subset %}
        {%- set name = names[chosen.depth - 1] %}
        or {{ name }}::varchar in (
            select known from ({{ popsmith.match_labels(
                'select unnest(' ~ popsmith.literal(chosen.codes) ~ ')', 'select ' ~ name ~ ' from popsmith_crosswalk',
                'the `zones` setting', "column '" ~ geography.columns[chosen.depth - 1] ~ "' of " ~ table.name,
                'all', 'List only zones that exist.'
            ) }})
        )
        {%- endfor %} as _popsmith_is_selected
    from numbered
    {%- endif %}
{%- endmacro %}
