{#
    The distinct values `x` in a select of (grp, x, w), with their weight, share and cumulative share.
    Missing values and weights of 0 become one row with a NULL `x`, so that no group is lost.
    Weights are added as whole ticks of 2^-62 times the largest, which is exact in any order.
#}
{% macro distribution(rows) -%}
    with popsmith_values as (
        select grp, if(w > 0, x, null) as x, w from ({{ rows }})
    ),

    scales as (
        select grp, pow(2, ceil(log2(max(w) filter (where x is not null))) - 62) as tick
        from popsmith_values
        group by grp
    ),

    distinct_values as (
        select
            scales.grp,
            x,
            tick,
            count(*) as n_rows,
            sum(if(x is null, null, greatest((w / tick)::bigint, 1))) as ticks
        from popsmith_values
        inner join scales on popsmith_values.grp is not distinct from scales.grp
        group by all
    )

    select
        grp,
        x,
        n_rows,
        ticks * tick as w,
        ticks / sum(ticks) over (partition by grp) as share,
        sum(ticks) over (partition by grp order by x nulls last rows unbounded preceding)
            / sum(ticks) over (partition by grp) as cumulative
    from distinct_values
{%- endmacro %}


{# An aggregate over `distribution`. The slack lets three weights of 0.1 in ten reach 0.3. #}
{% macro quantile_of(prob) -%}
    if({{ prob }} >= 1, max(x), min(x) filter (where cumulative >= {{ prob }} * (1 - 1e-14)))
{%- endmacro %}


{# An aggregate over `distribution`: the mean absolute difference over twice the mean. #}
{% macro gini_of() -%}
    {{ popsmith.precise_sum('x * share * (2 * cumulative - share - 1)') }}
    / nullif({{ popsmith.precise_sum('x * share') }}, 0)
{%- endmacro %}
