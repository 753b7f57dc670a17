{# distribution_close_to, with the weighted survey as the reference. #}
{% macro close_to_survey(model) -%}
    {%- set households = ref('popsmith', 'stg_households') -%}
    {%- set persons = ref('popsmith', 'stg_persons') if popsmith.has_setting('survey.persons') else none -%}
    {%- set reference -%}
        {%- if persons and (model.identifier or '').endswith('persons') -%}
        (from {{ persons }} inner join (select _popsmith_household, _popsmith_weight from {{ households }}) using (_popsmith_household))
        {%- else -%}
        {{ households }}
        {%- endif -%}
    {%- endset -%}
    {{ popsmith.test_distribution_close_to(model, reference=reference, reference_weight='_popsmith_weight', **kwargs) }}
{%- endmacro %}
