{#
    The one control shape: a row per control and zone, whatever the layout it came in. Only zones
    that a control table of the finest level lists are built.
#}
{% macro stage_targets(controls, zones, households, incidence, whole_totals=true) -%}
    {%- set errors = controls.tables | map(attribute='errors') | select | list -%}
    {%- set rescales = controls.tables | selectattr('rescale') | list -%}
    {%- set may_be_free = controls.tables | selectattr('frees_nulls') | list
        or controls.groups | selectattr('unlisted', 'eq', 'free') | list -%}
    {%- set finest = controls.geography.levels | length -%}
    with definitions as materialized (
        {{ popsmith.control_definitions(controls) }}
    ),

    listed as materialized (
        {%- for table in controls.tables %}
        select *, {{ table.table_id }} as table_id, {{ table.depth }} as depth
        from ({{ popsmith.table_targets(controls, table, zones) }})
        {{ 'union all' if not loop.last }}
        {%- endfor %}
    ),

    nodes as materialized (
        select distinct
            unnest(range({{ finest + 1 }})) as depth,
            unnest(_popsmith_codes) as code,
            unnest(_popsmith_nodes) as node
        from {{ zones }}
        where _popsmith_codes[-1] in (select code from listed where depth = {{ finest }})
    ),

    errors as (
        select null::varchar as code, null::int as control_id, null::double as error where false
        {%- for table in errors %}
        union all
        select code, control_id, target / {{ popsmith.margin_in_errors() if table.holds == 'margins of error' else 1 }}
        from ({{ popsmith.table_targets(controls, table, zones) }})
        {%- endfor %}
    ),

    candidates as (
        select
            definitions.* exclude (scale, fills_unlisted, tolerance),
            nodes.node,
            nodes.code as zone,
            if(listed.code is null and fills_unlisted, 0, listed.target) * definitions.scale as target,
            coalesce(listed.tolerance, definitions.tolerance) as tolerance,
            errors.error * definitions.scale as standard_error,
            listed.target as given,
            listed.target is not null as is_listed
        from definitions
        inner join nodes using (depth)
        left join listed on definitions.control_id = listed.control_id and nodes.code = listed.code
        left join errors on definitions.control_id = errors.control_id and nodes.code = errors.code
    ),

    stated as materialized (
        select *
        from (
            select
                *,
                {{ 'avg((target is null)::int) over (partition by group_id, node)' if may_be_free else '0::double' }}
                    as share_free
            from candidates
        )
        where target is not null
    ),

    cells as (
        {%- if rescales %}
        {{ popsmith.rescaled_targets(controls, 'stated', zones, households, incidence) }}
        {%- else %}
        select *, null::boolean as is_rescaled from stated
        {%- endif %}
    )

    select * replace (if(is_hard and abs(target - round(target)) < 1e-6, round(target), target) as target)
    from cells
    where
        true
        {%- for table in controls.tables %}
        and {{ popsmith.refuse(
            'select code from nodes where depth = ' ~ table.depth
            ~ ' except select code from listed where table_id = ' ~ table.table_id,
            table.table ~ " has no row for these zones of level '" ~ table.geography ~ "'",
            'Add their rows, with 0 where there is nobody.'
        ) }}
        {%- endfor %}
        {%- for table in errors %}
        and {{ popsmith.refuse(
            "select concat(control, ' in zone ', zone) from stated where is_listed and standard_error is null "
                ~ 'and group_id in (' ~ table.groups | join(', ', attribute='group_id') ~ ')',
            table.table ~ ' has no ' ~ table.holds ~ ' for these targets of ' ~ controls.tables[table.table_id].table,
            'Add them; write 0 for a target that is exact.'
        ) }}
        {%- endfor %}
        {%- if may_be_free %}
        and {{ popsmith.refuse(
            'select code from nodes where depth = ' ~ finest
                ~ ' except select zone from stated where depth = ' ~ finest,
            'Every target in ' ~ controls.tables | selectattr('depth', 'eq', finest) | join(' and ', attribute='table')
                ~ ' is NULL, so nothing says how large these zones are',
            'Give them a total, or remove their rows.'
        ) }}
        {%- endif %}
        {%- for group in controls.groups if group.is_hard and whole_totals %}
        and {{ popsmith.refuse(
            "select concat(zone, ': ', target) from stated where abs(target - round(target)) >= 1e-6 and group_id = "
                ~ group.group_id,
            "The hard total in column '" ~ group.controls[0].column ~ "' of " ~ group.table
                ~ ' is not a whole number in zones',
            'Round it, or set `integerise: none` for real weights alone.'
        ) }}
        {%- endfor %}
{%- endmacro %}


{# One row per control of the plan. #}
{% macro control_definitions(controls) -%}
    select *
    from (
        values
        {%- for group in controls.groups %}
        {%- set is_last_group = loop.last %}
        {%- for control in group.controls %}
            (
                {{ control.control_id }}, {{ group.group_id }}, {{ group.table_id }}, {{ group.depth }},
                {%- for text in (group.geography, group.name, control.name, group.level, group.table, control.column) %}
                {{- ' ' ~ popsmith.literal(text) }},
                {%- endfor %}
                {{ popsmith.literal(group.is_hard) }}, {{ popsmith.literal(group.is_total) }},
                {{- ' ' ~ popsmith.literal(control.sum is not none) }}, {{ popsmith.literal(group.is_long) }},
                {{ popsmith.literal(1.0 if control.scale is none else control.scale) }},
                {{- ' ' ~ popsmith.literal(group.is_long and group.unlisted == 'zero') }},
                {{- ' ' ~ popsmith.literal(control.tolerance or none) }}::double
            ){{ ',' if not (loop.last and is_last_group) }}
        {%- endfor %}
        {%- endfor %}
    ) as controls (
        control_id, group_id, table_id, depth, geography, control_group, control, level, table_name,
        column_name, is_hard, is_total, is_sum, is_long, scale, fills_unlisted, tolerance
    )
{%- endmacro %}


{# Per group, the listed targets that are among a fit's `cells`: their number, and their sum as the table gave them. #}
{% macro used_targets(targets, cells) -%}
    {#- A row of a wide table counts as whole if some of its cells are free. #}
    select group_id, round(sum(if(is_long, 1, 1 / (1 - share_free))))::bigint as cells,
        {{ popsmith.exact_sum('given') }} as total
    from {{ targets }}
    semi join {{ cells }} using (geography, zone, control_group, control, target)
    where is_listed
    group by group_id
{%- endmacro %}
