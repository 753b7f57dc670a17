{# The disclosure_risk mart: a row for each set of keys. #}
{% macro simulated_disclosure_risk(plan, inputs) -%}
    {%- set level = 'person' if inputs.persons else 'household' -%}
    with popsmith_respondents as materialized (
        select * from ({{ popsmith.survey_rows(plan, inputs, level) }}) where _popsmith_weight > 0
    )
    {% for keys in plan.simulate.disclosure_keys or [[]] %}
    select * from ({{ popsmith.disclosure_risk(inputs['simulated_' ~ level], 'popsmith_respondents', keys) }})
    {{ 'union all' if not loop.last }}
    {%- endfor %}
{%- endmacro %}
