{# The fidelity mart. A large population is compared on a systematic sample of `fidelity_rows` rows. #}
{% macro simulated_fidelity(plan, inputs) -%}
    {%- set route = plan.simulate -%}
    {%- set level = 'person' if inputs.persons else 'household' -%}
    {%- set population = inputs['simulated_' ~ level] -%}
    {%- set is_built = popsmith.can_read({'population': {'relation': population}}) -%}
    {%- set rows = run_query('select count(*) from ' ~ population).rows[0][0] | int if is_built else 0 -%}
    with popsmith_respondents as materialized (
        {{ popsmith.survey_rows(plan, inputs, level) }}
    ),

    popsmith_sampled as not materialized (
        select *
        from {{ population }}
        {#- The golden ratio spreads the sample evenly, and a constant limit lets the scan skip the rest. #}
        where ({{ level }}_id * 2654435769) & 4294967295 < {{ (2 ** 32 * route.fidelity_rows / (rows or 1)) | int }}
    )

    select *
    from ({{ popsmith.fidelity(
        'popsmith_sampled', 'popsmith_respondents', route.compared | reject('in', route.quantities) | list,
        route.quantities, weight='_popsmith_weight'
    ) }})
{%- endmacro %}
