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
