{% macro weighted_cdf(relation, column, weight=none, by=[], points=none) -%}
    {%- set n_points = popsmith.literal(points) ~ '::bigint' -%}
    with popsmith_steps as (
        select grp, x, cumulative
        from ({{ popsmith.distribution(popsmith.weighted_rows(relation, weight, by, {'x': column})) }})
        where {{ popsmith.refuse_bad_argument('points', [points], 'given is null or given >= 2', '2 or more') }}
        qualify x is not null or count(x) over (partition by grp) = 0
    ),

    evenly_spaced as (
        select distinct
            grp,
            if(place = {{ n_points }} - 1, highest, lowest + (highest - lowest) * place / ({{ n_points }} - 1)) as x
        from (
            select *, unnest(range({{ n_points }})) as place
            from (select grp, min(x) as lowest, max(x) as highest from popsmith_steps group by grp)
        )
    ),

    curve as (
        select * from popsmith_steps where {{ n_points }} is null
        union all
        select spaced.grp, spaced.x, steps.cumulative
        from evenly_spaced as spaced
        asof left join popsmith_steps as steps on spaced.grp is not distinct from steps.grp and spaced.x >= steps.x
    )

    select {{ popsmith.by_columns() }}, curve.x as value, curve.cumulative as cdf
    from curve
    order by curve.grp, curve.x
{%- endmacro %}
