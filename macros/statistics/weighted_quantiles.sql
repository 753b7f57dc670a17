{% macro weighted_quantiles(relation, column, probs=[0, 0.25, 0.5, 0.75, 1], weight=none, by=[]) -%}
    {%- set probs = [probs] if probs is number else probs -%}
    with popsmith_distribution as (
        {{ popsmith.distribution(popsmith.weighted_rows(relation, weight, by, {'x': column})) }}
    ),

    wanted as (
        select distinct unnest({{ popsmith.literal(probs) }}::double[]) as prob
        where {{ popsmith.refuse_bad_argument('probs', probs, 'given between 0 and 1', 'numbers from 0 to 1') }}
    )

    select {{ popsmith.by_columns() }}, wanted.prob, {{ popsmith.quantile_of('wanted.prob') }} as value
    from popsmith_distribution
    cross join wanted
    group by popsmith_distribution.grp, wanted.prob
    order by popsmith_distribution.grp, wanted.prob
{%- endmacro %}
