{% macro quantile_breaks(
    relation, column, weight=none, by=[], zeros=true, equidistant=true, probs=none, lower=none, upper=none, mean_by=none
) -%}
    {%- set sets_zeros_apart, is_averaged = popsmith.literal(zeros), popsmith.literal(mean_by) ~ ' is not null' -%}
    {%- set lowest, highest = popsmith.literal(lower) ~ '::double', popsmith.literal(upper) ~ '::double' -%}
    {%- set deciles = '[0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9]' -%}
    {%- set finer_tails = '[0.01, 0.05, 0.1, 0.2, 0.4, 0.6, 0.8, 0.9, 0.95, 0.99]' -%}
    with popsmith_rows as (
        {{ popsmith.weighted_rows(
            relation, weight, by, {'x': column}, {'unit': popsmith.spliced_value(mean_by, '0')}, [mean_by]
        ) }}
    ),

    units as (
        select grp, x, w from popsmith_rows where not {{ is_averaged }}
        union all
        select grp, {{ popsmith.precise_sum('x') }} / count(x), {{ popsmith.precise_sum('w') }} / count(*)
        from popsmith_rows
        where {{ is_averaged }} and x is not null and w > 0
        group by grp, unit
    ),

    sides as (
        {{ popsmith.distribution(
            "select {'own': grp, 'side': if(" ~ sets_zeros_apart ~ ", sign(x), 1)} as grp, x, w from units"
        ) }}
    ),

    wanted as (
        select -1 as side, unnest({{ deciles }}::double[]) as prob
        union all
        select 1, unnest(coalesce(
            {{ popsmith.literal(probs) }}::double[],
            if({{ popsmith.literal(equidistant) }}, {{ deciles }}, {{ finer_tails }})::double[]
        ))
        where
            {{ popsmith.refuse_bad_argument('probs', probs, 'given between 0 and 1', 'numbers from 0 to 1') }}
            and {{ popsmith.refuse_bad_argument(
                'lower', [lower], '(given >= ' ~ highest ~ ') is not true', 'a number below `upper`'
            ) }}
    ),

    inner_breaks as (
        select grp.own, {{ popsmith.quantile_of('prob') }} as x
        from sides
        inner join wanted on grp.side = wanted.side
        group by grp, prob
    ),

    ends as (
        select grp.own, coalesce({{ lowest }}, min(x)) as first_x, coalesce({{ highest }}, max(x)) as last_x
        from sides
        group by grp.own
    ),

    all_breaks as (
        select own, unnest([first_x, last_x]) as x from ends
        union
        select own, 0 from ends where {{ sets_zeros_apart }}
        union
        select ends.own, x
        from inner_breaks
        inner join ends on inner_breaks.own is not distinct from ends.own
        where x between first_x and last_x
    )

    select
        {{ popsmith.by_columns('own') }},
        row_number() over (partition by all_breaks.own order by all_breaks.x) as position,
        all_breaks.x as value
    from all_breaks
    where all_breaks.x is not null
    order by all_breaks.own, all_breaks.x
{%- endmacro %}
