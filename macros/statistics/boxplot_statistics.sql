{% macro boxplot_statistics(relation, column, weight=none, by=[], coef=1.5, zeros=true) -%}
    {%- set sets_zeros_apart, reach = popsmith.literal(zeros), popsmith.literal(coef) -%}
    with popsmith_rows as (
        {{ popsmith.weighted_rows(relation, weight, by, {'x': column}) }}
    ),

    observed as (
        {{ popsmith.distribution(
            'select grp, if(' ~ sets_zeros_apart ~ ', nullif(x, 0), x) as x, w from popsmith_rows'
        ) }}
    ),

    boxes as (
        select
            grp,
            {{ popsmith.quantile_of(0.25) }} as q1,
            {{ popsmith.quantile_of(0.5) }} as median,
            {{ popsmith.quantile_of(0.75) }} as q3
        from observed
        where {{ popsmith.refuse_bad_argument('coef', [coef], 'given >= 0', '0 or more') }}
        group by grp
    ),

    marked as (
        select
            boxes.*, x, w, n_rows,
            {{ reach }} > 0
                and x not between q1 - {{ reach }} * (q3 - q1) and q3 + {{ reach }} * (q3 - q1) as is_outlier
        from observed
        inner join boxes on observed.grp is not distinct from boxes.grp
    ),

    zero_weights as (
        select grp as zero_grp, {{ popsmith.precise_sum('w') }} as zero_weight
        from popsmith_rows
        where x = 0
        group by grp
    )

    select
        {{ popsmith.by_columns() }},
        min(x) filter (where not is_outlier) as lower_whisker,
        any_value(marked.q1) as q1,
        any_value(marked.median) as median,
        any_value(marked.q3) as q3,
        max(x) filter (where not is_outlier) as upper_whisker,
        coalesce({{ popsmith.precise_sum('w') }}, 0) as n,
        if({{ sets_zeros_apart }}, coalesce(any_value(zero_weight), 0), null) as n_zero,
        coalesce(sum(n_rows) filter (where is_outlier), 0)::bigint as n_outliers,
        coalesce(list_sort(list(x) filter (where is_outlier)), []) as outliers
    from marked
    left join zero_weights on marked.grp is not distinct from zero_grp
    group by marked.grp
    order by marked.grp
{%- endmacro %}
