{% macro sprague(relation, age, count, by=[], open_last=true, use_open_group=true, non_negative=true) -%}
    {#- Sprague's multipliers: for each year of a group, on five neighbouring groups. The last two mirror the first
        two. -#}
    {%- set panels = [
        [[3616, -2768, 1488, -336, 0], [2640, -960, 400, -80, 0], [1840, 400, -320, 80, 0],
            [1200, 1360, -720, 160, 0], [704, 1968, -848, 176, 0]],
        [[336, 2272, -752, 144, 0], [80, 2320, -480, 80, 0], [-80, 2160, -80, 0, 0],
            [-160, 1840, 400, -80, 0], [-176, 1408, 912, -144, 0]],
        [[-128, 848, 1504, -240, 16], [-16, 144, 2224, -416, 64], [64, -336, 2544, -336, 64],
            [64, -416, 2224, 144, -16], [16, -240, 1504, 848, -128]],
    ] -%}
    {%- for panel in (panels[1], panels[0]) -%}
        {%- do panels.append(panel | reverse | map('reverse') | map('list') | list) -%}
    {%- endfor -%}
    {%- do popsmith.require_columns(relation, [age, count] + popsmith.as_list(by)) -%}
    {%- set where = "column '" ~ age ~ "' of " ~ relation -%}
    {%- set unused = 1 if open_last and not use_open_group else 0 -%}
    with popsmith_groups as materialized (
        select
            {{ popsmith.group_struct(by) }} as grp,
            {{ popsmith.identifier(age) }}::varchar as given,
            {{ popsmith.identifier(count) }} as given_count
        from {{ relation }}
    ),

    numbered as materialized (
        select
            grp,
            given,
            try_cast(regexp_extract(given, '^\s*(\d+)', 1) as integer) as first_age,
            try_cast(given_count as double) as total,
            row_number() over (partition by grp order by first_age) as place,
            count(*) over (partition by grp) as n_groups,
            min(first_age) over (partition by grp) as youngest,
            list(total) over (
                partition by grp order by first_age rows between unbounded preceding and unbounded following
            ) as totals
        from popsmith_groups
    ),

    placed as (
        select
            *,
            {{ 'place = n_groups' if open_last else 'false' }} as is_open,
            least(greatest(place - 2, 1), n_groups - {{ unused }} - 4) as leftmost
        from numbered
        where
            {{ popsmith.refuse(
                'select given from numbered where first_age is distinct from youngest + 5 * (place - 1) or '
                    ~ 'first_age is null',
                'The age groups in ' ~ where ~ ' must be five years wide, each listed once, with no gap, unlike',
                'Give each row its first age, or a label that starts with it, and name other columns under `by`.'
            ) }}
            and {{ popsmith.refuse(
                'select n_groups from numbered where n_groups < ' ~ (5 + unused),
                'Sprague needs at least ' ~ (5 + unused) ~ ' age groups in ' ~ where ~ ', but their number is',
                    'Add groups.'
            ) }}
            and {{ popsmith.refuse(
                'select given_count from popsmith_groups where not coalesce(try_cast(given_count as double) between '
                    ~ '0 and 1e300, false)',
                "The counts in column '" ~ count ~ "' of " ~ relation ~ ' must be numbers, 0 or more, but include',
                    'Correct them.'
            ) }}
    ),

    split as (
        select
            *,
            [
                list_dot_product(multipliers, totals[leftmost:leftmost + 4]) / 10000
                for multipliers in ({{ popsmith.literal(panels) }}::double[][][])[place - leftmost + 1]
            ] as raw,
            [greatest(year, 0) for year in raw] as clipped,
            case
                when is_open then [total]
                {%- if non_negative %}
                when list_min(raw) < 0 then [coalesce(year * total / nullif(list_sum(clipped), 0), 0)
                    for year in clipped]
                {%- endif %}
                else raw
            end as years
        from placed
    )

    select {{ popsmith.by_columns() }}, single.age, single.count, single.is_open
    from (
        select grp, first_age + generate_subscripts(years, 1) - 1 as age, unnest(years) as count, is_open from split
    ) as single
    order by single.grp, single.age
{%- endmacro %}
