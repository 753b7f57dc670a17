{% macro fidelity(relation, survey, categorical=[], continuous=[], weight=none, household_id=none) -%}
    {%- set options = {'categories': popsmith.as_list(categorical), 'quantities': popsmith.as_list(continuous)} -%}
    {%- set columns = options.categories + options.quantities -%}
    {%- set household = popsmith.identifier(household_id) if household_id else 'null' -%}
    {%- set listed = popsmith.identifiers(columns) ~ household ~ ' as _popsmith_household' -%}
    {%- do popsmith.require_plugin() -%}
    {%- do popsmith.require_columns(relation, columns + [household_id]) -%}
    {%- do popsmith.require_columns(survey, columns + [weight, household_id]) -%}
    with popsmith_population as (
        select {{ listed }}, 1 as _popsmith_weight from {{ relation }}
    ),

    popsmith_survey as materialized (
        select {{ listed }}, try_cast({{ popsmith.identifier(weight) if weight else 1 }} as double) as _popsmith_weight
        from {{ survey }}
        {%- if weight %}
        where
            {{ popsmith.refuse_bad_weights(survey, weight, "column '" ~ weight ~ "' of " ~ survey) }}
            and _popsmith_weight > 0
        {%- endif %}
    )

    select * from ({{ popsmith.measure_sides('popsmith_fidelity', 'popsmith_population', 'popsmith_survey', options) }})
    order by all
{%- endmacro %}
