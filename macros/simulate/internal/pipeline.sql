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


{# The route's survey, copies and pipeline as CTEs, each followed by a comma. #}
{% macro route_ctes(plan, inputs) -%}
    {%- for level in plan.simulate.population %}
    popsmith_{{ level }}_survey as materialized (
        {{ popsmith.survey_rows(plan, inputs, level) }}
    ),

    popsmith_{{ level }}_copies as not materialized (
        {{ popsmith.copied_rows(plan, inputs.copies, level) }}
    ),
    {% endfor %}
    {{- popsmith.pipeline_ctes(plan.simulate, inputs.fits) }}
{%- endmacro %}


{# The survey's households or persons, with the columns that the route reads. #}
{% macro survey_rows(plan, inputs, level) -%}
    {%- set route = plan.simulate -%}
    select
        {{ popsmith.identifiers(route.read.household, 'households') }}
        {%- if level == 'person' %}
        {{ popsmith.identifiers(route.read.person, 'persons') }}
        persons._popsmith_person,
        persons._popsmith_member,
        {%- endif %}
        households._popsmith_household,
        households._popsmith_source_household,
        {#- A population counts each of its households once. #}
        {{ 'sign' if route.structure.method == 'population' }}(households._popsmith_weight)::double as _popsmith_weight
    from {{ inputs.households }} as households
    {%- if level == 'person' %}
    inner join {{ inputs.persons }} as persons on households._popsmith_household = persons._popsmith_household
    {%- endif %}
{%- endmacro %}


{#
    The CTEs of a planned pipeline, each followed by a comma. Only the fits are materialized: the
    population streams through them again each time that it is read. `fits` holds stored fits.
#}
{% macro pipeline_ctes(pipeline, fits=none) -%}
    {%- for node in pipeline.nodes %}
    {%- if 'macro' in node %}
    {{ node.name }} as not materialized (
        {{ popsmith[node.macro](node.source, **node.arguments) }}
    ),
    {%- elif fits %}
    {{ node.name }} as not materialized (
        select unnest({{ node.name }}) from {{ fits }}
    ),
    {%- else %}
    {%- set step = pipeline.steps[node.step] %}
    {{ node.name }} as materialized (
        {{ popsmith.fit_zones(step) if step.kind == 'zones' else popsmith.fit_step(step) }}
    ),
    {%- endif %}
    {% endfor %}
{%- endmacro %}
