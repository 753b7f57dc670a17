{% macro estimate_continuous(relation, columns, weight=none, by=[], weights=none, household_id=none, replicates=none) -%}
    {%- if replicates is not none -%}
        {%- do popsmith.require_replicates_alone(weight, weights, household_id) -%}
        {{ return(popsmith.continuous_intervals(relation, columns, replicates, household_id, by)) }}
    {%- endif -%}
    select
        {{ popsmith.by_columns('own') }},
        {{ popsmith.column_name(columns, 'summaries.place') }} as variable, summaries.* exclude (own, place)
    from ({{ popsmith.continuous_estimates(
        popsmith.zone_values(relation, columns, weight, by, weights, household_id, 'double')
    ) }}) as summaries
    order by summaries.own, summaries.place
{%- endmacro %}
