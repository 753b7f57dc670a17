{# The route's models by role, in the order in which they are built, as far as `last`. #}
{% macro simulate_inputs(last) -%}
    {%- set anneals = popsmith.has_setting('simulate.anneal') -%}
    {%- set has_persons = popsmith.has_setting('survey.persons') -%}
    {%- set models = [
        ('households', 'stg_households', true),
        ('persons', 'stg_persons', has_persons),
        ('copies', 'simulate_copies', true),
        ('fits', 'simulate_fits', true),
        ('pool', 'simulate_pool', anneals),
        ('annealed', 'simulate_annealed', anneals),
        ('simulated_household', 'simulated_households', true),
        ('simulated_person', 'simulated_persons', has_persons),
    ] -%}
    {%- set inputs = {} -%}
    {%- for role, model, exists in models[:(models | map('first') | list).index(last) + 1] if exists -%}
        {%- do inputs.update({role: ref('popsmith', model)}) -%}
    {%- endfor -%}
    {{ return(inputs) }}
{%- endmacro %}
