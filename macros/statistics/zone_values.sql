{#
    Rows of `x` and `w` for each of the columns, with `grp` holding `own`, the group, and the column's
    `place`. With `weights`, each survey row appears once for every weight of its household.
#}
{% macro zone_values(relation, columns, weight, by, weights, household_id, type) -%}
    {%- if weights is not none -%}
    {%- if household_id is none -%}
        {%- do exceptions.raise_compiler_error('`weights` needs `household_id`, the column that joins them.') -%}
    {%- endif -%}
    {%- set weight, own = weight or 'real_weight', popsmith.as_list(columns) -%}
    with popsmith_weighted_survey as (
        select
            {{ popsmith.identifiers(own, 'survey') }}
            {{ popsmith.identifiers(popsmith.as_list(by) | reject('in', own) | list, 'weights') }}
            weights.{{ popsmith.identifier(weight) }}
        from {{ relation }} as survey
        inner join {{ weights }} as weights
            on survey.{{ popsmith.identifier(household_id) }} = weights.source_household_id
    )
    {%- set relation = 'popsmith_weighted_survey' %}
    {% endif %}
    select {'own': grp, 'place': generate_subscripts(vals, 1)} as grp, unnest(vals) as x, w
    from ({{ popsmith.column_values(relation, columns, weight, by, type) }})
{%- endmacro %}
