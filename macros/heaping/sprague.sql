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
            *,
            (first_age - min(first_age) over (partition by grp)) // 5 + 1 as place,
            (first_age - min(first_age) over (partition by grp)) % 5 as offset_in_five,
            lag(first_age) over by_age as previous_age,
            lead(first_age) over by_age as next_age
        from ({{ popsmith.age_groups(relation, age, count, by) }})
        window by_age as (partition by grp order by first_age)
    ),

    {#- Narrower groups, such as 0 and 1-4, are added up to five years here, and get their own totals back below. #}
    numbered as materialized (
        select
            grp,
            place,
            min(first_age) as first_age,
            list_sum(list(total order by first_age)) as five_year_total,
            list({'start': offset_in_five, 'total': total} order by first_age) as parts,
            count(*) over (partition by grp) as n_groups,
            list(five_year_total) over (
                partition by grp order by place rows between unbounded preceding and unbounded following
            ) as totals
        from popsmith_groups
        group by grp, place
    ),

    placed as (
        select
            *,
            {{ 'place = n_groups' if open_last else 'false' }} as is_open,
            least(greatest(place - 2, 1), n_groups - {{ unused }} - 4) as leftmost
        from numbered
        where
            {{ popsmith.refuse(
                'select given from popsmith_groups where first_age is null or first_age = previous_age '
                    ~ 'or first_age - offset_in_five > previous_age + 5 '
                    ~ 'or (offset_in_five > 0 and first_age - offset_in_five > previous_age) '
                    ~ 'or (next_age <= first_age + 5 and stated_end not in (next_age, next_age + 1)) '
                    ~ ('or (next_age is null and offset_in_five > 0)' if open_last
                        else 'or (next_age is null and stated_end > first_age - offset_in_five + 6)'),
                'The age groups in ' ~ where ~ ' must be five years wide or parts of such groups, each listed once, '
                    ~ 'with no gap, unlike',
                'Give each row its first age or a label such as 1-4, leave totals out, and name other columns under '
                    ~ '`by`.'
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
                when is_open then [five_year_total]
                {%- if non_negative %}
                when list_min(raw) < 0 then [coalesce(year * five_year_total / nullif(list_sum(clipped), 0), 0)
                    for year in clipped]
                {%- endif %}
                else raw
            end as years
        from placed
    ),

    by_part as (
        select
            grp,
            first_age + part.start as first_age,
            is_open,
            years[part.start + 1:coalesce(parts[number + 1].start, 5)] as own,
            case
                when len(parts) = 1 then own
                when list_sum(own) > 0 then [year * part.total / list_sum(own) for year in own]
                else [part.total / len(own) for year in own]
            end as part_years
        from (select *, unnest(parts) as part, generate_subscripts(parts, 1) as number from split)
    )

    select {{ popsmith.by_columns() }}, single.age, single.count, single.is_open
    from (
        select grp, first_age + generate_subscripts(part_years, 1) - 1 as age, unnest(part_years) as count, is_open
        from by_part
    ) as single
    order by single.grp, single.age
{%- endmacro %}
