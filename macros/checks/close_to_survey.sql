{# distribution_close_to, with the weighted survey as the reference. #}
{% macro close_to_survey(model) -%}
    {%- set households = ref('popsmith', 'stg_households') -%}
    {%- set persons = ref('popsmith', 'stg_persons') if popsmith.has_setting('survey.persons') else none -%}
    {%- set counts_persons = persons and model.identifier.endswith('persons') -%}
    {%- set reference = popsmith.weighted_persons(households, persons) if counts_persons else households -%}
    {{ popsmith.test_distribution_close_to(model, reference=reference, reference_weight='_popsmith_weight', **kwargs) }}
{%- endmacro %}
