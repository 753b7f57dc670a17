{# The route's `annealing_pool`, or its `annealing_solution` once `inputs` has the pool. #}
{% macro anneal_population(plan, inputs) -%}
    {%- set anneal = dict(plan.simulate.anneal, max_persons=plan.max_persons) -%}
    {%- set households = plan.simulate.population.household -%}
    {%- set persons = plan.simulate.population.person or households -%}
    with {{ popsmith.route_ctes(plan, inputs) }}
    popsmith_result as (
        {%- if inputs.pool %}
        {{ popsmith.annealing_solution(anneal, households, persons, inputs.pool) }}
        {%- else %}
        {{ popsmith.annealing_pool(anneal, households, persons) }}
        {%- endif %}
    )

    select * from popsmith_result
{%- endmacro %}
