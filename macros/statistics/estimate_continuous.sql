{% macro estimate_continuous(relation, columns, weight=none, by=[], weights=none, household_id=none) -%}
    with popsmith_summaries as (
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
        from ({{ popsmith.distribution(
            popsmith.zone_values(relation, columns, weight, by, weights, household_id, 'double')
        ) }})
        group by grp
    )

    select
        {{ popsmith.by_columns('own') }},
        {{ popsmith.column_name(columns, 'summaries.place') }} as variable, summaries.* exclude (own, place)
    from popsmith_summaries as summaries
    order by summaries.own, summaries.place
{%- endmacro %}
