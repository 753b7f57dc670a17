{% macro estimate_categories(relation, columns, weight=none, by=[], weights=none, household_id=none) -%}
    with popsmith_counts as (
        select grp.own, grp.place, x, {{ popsmith.precise_sum('w') }} as w
        from ({{ popsmith.zone_values(relation, columns, weight, by, weights, household_id, 'varchar') }})
        group by grp, x
    ),

    totals as (
        select own, place, {{ popsmith.precise_sum('w') }} as total from popsmith_counts group by own, place
    ),

    filled as (
        select totals.*, categories.x, coalesce(counts.w, 0) as w
        from totals
        inner join (select distinct place, x from popsmith_counts) as categories on totals.place = categories.place
        left join popsmith_counts as counts
            on totals.own is not distinct from counts.own
            and totals.place = counts.place
            and categories.x is not distinct from counts.x
    )

    select
        {{ popsmith.by_columns('own') }},
        {{ popsmith.column_name(columns, 'filled.place') }} as variable,
        filled.x as category,
        filled.w as count,
        filled.w / nullif(filled.total, 0) as share
    from filled
    order by filled.own, filled.place, filled.x
{%- endmacro %}
