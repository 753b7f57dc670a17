{# For rows like those of `zone_values`: own, place, x, count and share, with every category in every group. #}
{% macro category_estimates(values) -%}
    with popsmith_counts as (
        select grp.own, grp.place, x, {{ popsmith.precise_sum('w') }} as w
        from ({{ values }})
        group by grp, x
    ),

    totals as (
        select own, place, {{ popsmith.precise_sum('w') }} as total from popsmith_counts group by own, place
    )

    select
        totals.own,
        totals.place,
        categories.x,
        coalesce(counts.w, 0) as count,
        coalesce(counts.w, 0) / nullif(totals.total, 0) as share
    from totals
    inner join (select distinct place, x from popsmith_counts where w > 0) as categories
        on totals.place = categories.place
    left join popsmith_counts as counts
        on totals.own is not distinct from counts.own
        and totals.place = counts.place
        and categories.x is not distinct from counts.x
{%- endmacro %}


{# For the same rows: own, place and the summaries of `estimate_continuous`. #}
{% macro continuous_estimates(values) -%}
    select
        grp.own,
        grp.place,
        coalesce({{ popsmith.precise_sum('w') }}, 0) as count,
        min(x) as min,
        {{ popsmith.quantile_of(0.25) }} as q1,
        {{ popsmith.quantile_of(0.5) }} as median,
        {{ popsmith.precise_sum('x * w') }} / {{ popsmith.precise_sum('w') }} as mean,
        {{ popsmith.quantile_of(0.75) }} as q3,
        max(x) as max,
        {{ popsmith.gini_of() }} as gini
    from ({{ popsmith.distribution(values) }})
    group by grp
{%- endmacro %}
