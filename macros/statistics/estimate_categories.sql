{% macro estimate_categories(relation, columns, weight=none, by=[], weights=none, household_id=none, replicates=none) -%}
    {%- if replicates is not none -%}
        {%- do popsmith.require_replicates_alone(weight, weights, household_id) -%}
        {{ return(popsmith.category_intervals(relation, columns, replicates, household_id, by)) }}
    {%- endif -%}
    select
        {{ popsmith.by_columns('own') }},
        {{ popsmith.column_name(columns, 'filled.place') }} as variable,
        filled.x as category,
        filled.count,
        filled.share
    from ({{ popsmith.category_estimates(
        popsmith.zone_values(relation, columns, weight, by, weights, household_id, 'varchar')
    ) }}) as filled
    order by filled.own, filled.place, filled.x
{%- endmacro %}
