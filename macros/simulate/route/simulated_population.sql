{# The route's households or persons, by `level`. #}
{% macro simulated_population(plan, inputs, level) -%}
    {%- set route, anneal = plan.simulate, plan.simulate.anneal -%}
    with {{ popsmith.route_ctes(plan, inputs) }}
    population as not materialized (
        select * from {{ route.population[level] }}
    )

    select
        {%- if level == 'person' %}
        {{ 'chosen.persons_before + population._popsmith_member' if anneal else 'population._popsmith_person' }}
            as person_id,
        {%- endif %}
        {{ 'chosen.household_id' if anneal else 'population._popsmith_household' }} as household_id,
        {{ popsmith.identifiers(anneal.placed, 'chosen.levels') if anneal }}
        {%- for column in route.columns.household + (route.columns.person if level == 'person' else []) %}
        {%- if not anneal or column not in anneal.replaced %}
        population.{{ popsmith.identifier(column) }},
        {%- endif %}
        {%- endfor %}
    from population
    {%- if anneal %}
    inner join ({{ popsmith.annealed_households(inputs.pool, inputs.annealed) }}) as chosen
        on population._popsmith_household = chosen.source
    {%- endif %}
{%- endmacro %}
