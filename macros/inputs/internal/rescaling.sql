{# The groups that count every survey row with a weight exactly once, so that they should add up to the total. #}
{% macro covering_groups(controls, households, incidence) -%}
    {%- set ids = [] -%}
    {%- for group in controls.groups if not (group.is_hard or group.where) -%}
        {%- if not group.controls | selectattr('sum') | list %}{% do ids.append(group.group_id) %}{% endif -%}
    {%- endfor -%}
    select group_id
    from {{ incidence }}
    where
        list_contains({{ popsmith.literal(ids) }}::int[], group_id)
        and household in (select _popsmith_household from {{ households }} where _popsmith_weight > 0)
    group by group_id
    having bool_and(control_id is not null and not is_shared)
{%- endmacro %}


{# The hard `total` of each `level`, in its own zones and added up in every coarser one. #}
{% macro hard_totals(targets, zones) -%}
    select totals.level, ancestor.depth, ancestor.node, {{ popsmith.exact_sum('totals.target') }} as total
    from {{ targets }} as totals
    inner join {{ zones }} on totals.node = _popsmith_zone
    cross join lateral (
        select unnest(range(totals.depth + 1)) as depth, unnest(_popsmith_nodes[:totals.depth + 1]) as node
    ) as ancestor
    where totals.is_hard
    group by all
{%- endmacro %}


{# `targets`, with the covering groups of each table that has `rescale` brought to the hard total. #}
{% macro rescaled_targets(controls, targets, zones, households, incidence) -%}
    {%- set tables = controls.tables | selectattr('rescale') | list -%}
    {%- set is_asked = 'table_id in (' ~ tables | join(', ', attribute='table_id') ~ ') and not is_hard' -%}
    with covering as materialized (
        select * from {{ targets }}
        where {{ is_asked }} and group_id in ({{ popsmith.covering_groups(controls, households, incidence) }})
    ),

    sums as materialized (
        select table_name, control_group, zone, group_id, node, total, {{ popsmith.precise_sum('target') }} as listed
        from covering
        inner join ({{ popsmith.hard_totals(targets, zones) }}) using (level, depth, node)
        where share_free = 0
        group by all
    )

    select
        * exclude (factor) replace (
            {#- Shares that give whole numbers should give them exactly. #}
            if(factor is null, target, round(target * factor, 9)) as target,
            standard_error * coalesce(factor, 1) as standard_error
        ),
        if({{ is_asked }}, factor is not null, null) as is_rescaled
    from {{ targets }}
    left join (select group_id, node, if(listed > 0, total / listed, 1) as factor from sums) using (group_id, node)
    where
        {{ popsmith.refuse(
            "select concat(control_group, ' of ', table_name, ' in zone ', zone) from sums "
                ~ 'where listed = 0 and total > 0',
            '`rescale` cannot bring targets that are all 0 to a total that is not',
            'Correct them, or write NULL and set `null_targets: free`.'
        ) }}
        {%- for table in tables %}
        and {{ popsmith.refuse(
            'select control_group from ' ~ targets ~ ' where not is_hard and table_id = ' ~ table.table_id
                ~ ' and table_id not in (select table_id from covering)',
            '`rescale` has no effect on ' ~ table.table ~ ', since none of its groups counts every survey '
                ~ table.level ~ ' exactly once',
            'Add the missing categories, NULL among them, or use `scale`.'
        ) }}
        {%- endfor %}
{%- endmacro %}
