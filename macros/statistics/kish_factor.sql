{% macro kish_factor(relation, weight=none, by=[]) -%}
    with popsmith_sizes as (
        select
            grp,
            count(*) filter (where w > 0) as n,
            pow({{ popsmith.precise_sum('w') }}, 2) / nullif({{ popsmith.precise_sum('w * w') }}, 0) as effective
        from ({{ popsmith.weighted_rows(relation, weight, by) }})
        group by grp
    )

    select
        {{ popsmith.by_columns() }},
        sizes.n, sqrt(sizes.n / effective) as kish_factor, effective as effective_sample_size
    from popsmith_sizes as sizes
    order by sizes.grp
{%- endmacro %}
