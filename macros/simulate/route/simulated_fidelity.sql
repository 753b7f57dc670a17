{# The fidelity mart. A large population is compared on a random sample of `fidelity_rows` rows. #}
{% macro simulated_fidelity(plan, inputs) -%}
    {%- set route = plan.simulate -%}
    {%- set level = 'person' if inputs.persons else 'household' -%}
    {%- set population = inputs['simulated_' ~ level] -%}
    with popsmith_respondents as materialized (
        {{ popsmith.survey_rows(plan, inputs, level) }}
    ),

    popsmith_sampled as not materialized (
        select *
        from {{ population }}
        where {{ popsmith.uniform(level ~ '_id', 'simulate/fidelity', plan.seed) }}
            < (select {{ route.fidelity_rows }} / count(*) from {{ population }})
    )

    select *
    from ({{ popsmith.fidelity(
        'popsmith_sampled', 'popsmith_respondents', route.compared | reject('in', route.quantities) | list,
        route.quantities, weight='_popsmith_weight'
    ) }})
{%- endmacro %}
