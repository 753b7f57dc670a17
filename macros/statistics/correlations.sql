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
