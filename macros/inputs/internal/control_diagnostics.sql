{# Warnings about controls that contradict each other or that the survey cannot fill. #}
{% macro control_diagnostics(step, controls, households, zones, targets, incidence) -%}
    {%- set finest = controls.geography.levels | length -%}
    {%- set whose = 'simulated' if controls.is_population else 'survey' -%}
    with groups as (
        select *
        from (
            values
            {%- for group in controls.groups %}
            (
                {{ group.group_id }}, {{ popsmith.literal(group.name) }}, {{ popsmith.literal(group.table) }},
                {{ popsmith.literal(group.level) }},
                {{ popsmith.literal(group.variables | join(', ', attribute='column')) }},
                {{ popsmith.literal(group.by | length > 0 and not group.partial) }}
            ){{ ',' if not loop.last }}
            {%- endfor %}
        ) as groups (group_id, control_group, table_name, level, variables, should_cover)
    ),

    drawable as (
        {%- if controls.is_population %}
        select incidence.* replace (
            (n_rows * _popsmith_weight)::bigint as n_rows, (n_null_rows * _popsmith_weight)::bigint as n_null_rows
        )
        {%- else %}
        select incidence.*
        {%- endif %}
        from {{ incidence }} as incidence
        inner join {{ households }} on incidence.household = _popsmith_household
        where _popsmith_weight > 0
    ),

    coverage as (
        select
            groups.*,
            coalesce(sum(n_null_rows) filter (where control_id is null), 0) as null_rows,
            coalesce(sum(n_rows - n_null_rows) filter (where control_id is null), 0) as outside_rows
        from drawable
        inner join groups using (group_id)
        group by all
    ),

    group_totals as (
        select
            table_name, geography, zone, control_group, group_id, level, depth, node, share_free,
            {{ popsmith.exact_sum('target') }} as listed,
            {{ popsmith.margin_in_errors() }} * sqrt({{ popsmith.precise_sum('pow(standard_error, 2)') }}) as margin
        from {{ targets }}
        where group_id in ({{ popsmith.covering_groups(controls, households, incidence) }})
        group by all
    ),

    gaps as (
        select
            *,
            {#- Without a hard total, the first group stands in for it. #}
            coalesce(total, arg_min(listed, group_id) filter (where share_free = 0) over same_zone) as reference,
            coalesce(abs(listed - reference) > coalesce(margin, 0) + 1e-6, false)
                and (share_free = 0 or listed > reference) as differs
        from group_totals
        left join ({{ popsmith.hard_totals(targets, zones) }}) using (level, depth, node)
        window same_zone as (partition by level, depth, node)
    )

    {{ popsmith.diagnostic(
        step, 'null_values',
        popsmith.sentence(
            "{null_rows}", whose, "{level}s have NULL in {variables},",
            "and count toward no control of group '{control_group}'.",
        ),
        table='table_name', column='variables', control_group='control_group', amount='null_rows'
    ) }}
    from coverage
    where null_rows > 0

    union all
    {{ popsmith.diagnostic(
        step, 'outside_controls',
        popsmith.sentence(
            "{outside_rows}", whose, "{level}s are in categories of {variables} that {table_name} does not list,",
            "so group '{control_group}' does not limit them.",
        ),
        table='table_name', column='variables', control_group='control_group', amount='outside_rows'
    ) }}
    from coverage
    where outside_rows > 0 and should_cover

    union all
    {{ popsmith.diagnostic(
        step, 'empty_category',
        popsmith.sentence(
            "{finding} toward control '{control}' of group '{control_group}',",
            "so its target of {total} in {table_name} cannot be met.{fix}",
            finding="if(weightless > 0, concat('Only ', weightless, ' survey ', level, 's of weight 0 count'), "
                ~ popsmith.literal('No ' ~ whose ~ ' row counts') ~ ')',
            fix="if(weightless > 0, ' Give them a weight.', '')",
            total=popsmith.number_text(popsmith.exact_sum('target')),
        ),
        table='table_name', column='column_name', geography='geography', control_group='control_group',
        amount=popsmith.exact_sum('target')
    ) }}
    from {{ targets }}
    anti join (select control_id from drawable where value <> 0) using (control_id)
    left join (
        select control_id, sum(n_rows) as weightless from {{ incidence }} where value <> 0 group by control_id
    ) using (control_id)
    where target <> 0
    group by table_name, column_name, geography, control_group, control, level, weightless

    union all
    {{ popsmith.diagnostic(
        step, 'inconsistent_total',
        popsmith.sentence(
            "In {place}, group '{control_group}' of {table_name} adds up to {listed}, but the hard total is {total}.",
            place=popsmith.zone_text(), listed=popsmith.number_text('listed'), total=popsmith.number_text('total'),
        ),
        table='table_name', geography='geography', zone='zone', control_group='control_group', amount='listed - total'
    ) }}
    from gaps
    where differs and total is not null

    union all
    {{ popsmith.diagnostic(
        step, 'needs_rescale',
        popsmith.sentence(
            "Zone by zone, group '{control_group}' of {table_name} differs from {other} by {percent}% of the {level}s.",
            "If it is from another year or holds shares, {first}set `rescale: true`.",
            other="if(has_total, 'the hard total', 'the first group that covers everyone')",
            first="if(has_total, '', 'name a `total` and ')",
            percent=popsmith.number_text('round(100 * gap / whole, 1)'),
        ),
        table='table_name', geography='geography', control_group='control_group', amount='gap'
    ) }}
    from (
        select
            table_name, geography, control_group, level, count(total) > 0 as has_total,
            {{ popsmith.exact_sum('if(differs, abs(listed - reference), 0)') }} as gap,
            {{ popsmith.exact_sum('reference') }} as whole
        from gaps
        where group_id not in (select group_id from {{ targets }} where not is_rescaled)
        group by all
    )
    where gap > 0.02 * whole and whole > 0

    union all
    {{ popsmith.diagnostic(
        step, 'not_rescaled',
        popsmith.sentence(
            "In {n} zones, `rescale` leaves group '{control_group}' of {table_name} as it is, since it has free cells",
            "or does not count everyone once. Scale those rows yourself, or give it an entry without `rescale`.",
            n='count(distinct node)',
        ),
        table='table_name', geography='geography', control_group='control_group', amount='count(distinct node)'
    ) }}
    from {{ targets }}
    where not is_rescaled
    group by table_name, geography, control_group

    union all
    {{ popsmith.diagnostic(
        step, 'unlisted_cells',
        popsmith.sentence(
            "{table_name} has no row for {n} combinations of zone and {control_group}.",
            "Their targets are 0; set `unlisted: free` to leave them open.",
            n='count(*)',
        ),
        table='table_name', geography='geography', control_group='control_group', amount='count(*)'
    ) }}
    from {{ targets }}
    where not is_listed
    group by table_name, geography, control_group
    {%- if finest %}

    union all
    {{ popsmith.diagnostic(
        step, 'zones_without_controls',
        popsmith.sentence(
            "{n} zones of {table} (such as {some}) are in no control table of their level, and stay empty.",
            n='count(*)', table=popsmith.literal(controls.geography.table.name),
            some="array_to_string(min(_popsmith_codes[-1], 5), ', ')",
        ),
        table=popsmith.literal(controls.geography.table.name),
        geography=popsmith.literal(controls.geography.levels[-1]),
        amount='count(*)'
    ) }}
    from {{ zones }}
    where _popsmith_zone not in (select node from {{ targets }} where depth = {{ finest }})
    having count(*) > 0
    {%- endif %}
{%- endmacro %}
