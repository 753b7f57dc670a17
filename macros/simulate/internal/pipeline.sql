{# The route's households or persons, by `level`. #}
{% macro simulated_population(plan, inputs, level, pool=none, annealed=none) -%}
    {%- set route, anneal = plan.simulate, plan.simulate.anneal -%}
    with {{ popsmith.route_ctes(plan, inputs) }}

    population as not materialized (
        select * from popsmith_{{ level }}_rows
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
    inner join ({{ popsmith.annealed_households(pool, annealed) }}) as chosen
        on population._popsmith_household = chosen.source
    {%- endif %}
{%- endmacro %}


{# The models that the population is made from. #}
{% macro simulation_inputs() -%}
    {{ return(dict(
        popsmith.staged_survey(),
        copies=ref('popsmith', 'simulate_copies'),
        draws=ref('popsmith', 'simulate_draws'),
        fits=ref('popsmith', 'simulate_fits')
    )) }}
{%- endmacro %}


{# The models that hold the survey. #}
{% macro staged_survey() -%}
    {{ return({
        'households': ref('popsmith', 'stg_households'), 'persons': popsmith.ref_with('survey.persons', 'stg_persons')
    }) }}
{%- endmacro %}


{# CTEs, each followed by a comma, up to `popsmith_household_rows` and `popsmith_person_rows`. #}
{% macro route_ctes(plan, inputs) -%}
    {%- set route = plan.simulate -%}
    popsmith_respondents as materialized (
        {{ popsmith.respondents(plan, inputs) }}
    ),
    {%- for level in route.levels %}
    {%- set rows = '(' ~ popsmith.copied_rows(plan, inputs, level) ~ ')' %}

    popsmith_{{ level }}_rows as not materialized (
        {%- if route.zones %}
        {{ popsmith.with_zone(rows, route.zones, '(select unnest(zones) from ' ~ inputs.fits ~ ')') }}
        {%- else %}
        select * from {{ rows }}
        {%- endif %}
    ),
    {%- endfor %}
{%- endmacro %}


{# The survey's persons, numbered, with a row too for each household that has none. #}
{% macro respondents(plan, inputs) -%}
    {%- set route = plan.simulate -%}
    {%- set member = 'persons._popsmith_member' if inputs.persons else 'null::bigint' -%}
    select
        {{ popsmith.identifiers(route.read.household, 'households') }}
        {{ popsmith.identifiers(route.read.person, 'persons') }}
        households._popsmith_household,
        households._popsmith_source_household,
        {{ member }} as _popsmith_member,
        {{ member }} is not null as _popsmith_is_person,
        coalesce({{ member }}, 1) = 1 as _popsmith_is_first,
        row_number() over (order by households._popsmith_household, {{ member }}) as _popsmith_row,
        {#- A population counts each of its households once. #}
        {{ 'sign' if route.structure.method == 'population' }}(households._popsmith_weight)::double as _popsmith_weight
    from {{ inputs.households }} as households
    {%- if inputs.persons %}
    left join {{ inputs.persons }} as persons on households._popsmith_household = persons._popsmith_household
    {%- endif %}
    where households._popsmith_weight > 0
{%- endmacro %}
