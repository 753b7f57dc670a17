{# Per `grp` of a select of (grp, x, y, w), over complete rows: the variance of x, and how y goes with it. #}
{% macro moments(rows) -%}
    with popsmith_pairs as (
        select grp, x, y, if(x is not null and y is not null and w > 0, w, null) as w from ({{ rows }})
    ),

    means as (
        select
            grp,
            {{ popsmith.precise_sum('w') }} as total,
            {#- Rounding must not give a constant column a variance. #}
            {%- for value in ('x', 'y') %}
            if(
                min({{ value }}) filter (where w > 0) = max({{ value }}) filter (where w > 0),
                min({{ value }}) filter (where w > 0),
                {{ popsmith.precise_sum('w * ' ~ value) }} / total
            ) as mean_{{ value }}{{ ',' if loop.first }}
            {%- endfor %}
        from popsmith_pairs
        group by grp
    ),

    products as (
        select
            means.grp,
            any_value(total) as total,
            {{ popsmith.precise_sum('w * (x - mean_x) * (x - mean_x)') }} as xx,
            {{ popsmith.precise_sum('w * (x - mean_x) * (y - mean_y)') }} as xy,
            {{ popsmith.precise_sum('w * (y - mean_y) * (y - mean_y)') }} as yy
        from popsmith_pairs
        inner join means on popsmith_pairs.grp is not distinct from means.grp
        group by means.grp
    )

    select
        grp,
        total,
        if(total > 1, xx / (total - 1), null) as variance,
        if(total > 1, xy / (total - 1), null) as covariance,
        if(xx > 0 and yy > 0, greatest(-1, least(1, xy / sqrt(xx * yy))), null) as correlation,
        xy / nullif(xx, 0) as slope
    from products
{%- endmacro %}


{#
    The correlation per `grp` of a select of (grp, x, y, w). Unless `complete`, each variance is that of
    all the column's values, as in simPop. The two agree where x and y are missing together.
#}
{% macro correlations(rows, complete) -%}
    with popsmith_both as (
        {{ rows }}
    )

    select
        pairs.grp,
        if(
            {{ popsmith.literal(complete) }} or (pairs.total = of_x.total and pairs.total = of_y.total),
            pairs.correlation,
            pairs.covariance / nullif(sqrt(of_x.variance * of_y.variance), 0)
        ) as correlation
    from ({{ popsmith.moments('select * from popsmith_both') }}) as pairs
    {%- for side in ('x', 'y') %}
    inner join ({{ popsmith.moments('select grp, ' ~ side ~ ' as x, ' ~ side ~ ' as y, w from popsmith_both') }})
        as of_{{ side }} on pairs.grp is not distinct from of_{{ side }}.grp
    {%- endfor %}
{%- endmacro %}
