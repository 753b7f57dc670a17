{# The disclosure_risk mart: a row for each set of keys, from one pass over the population. #}
{% macro simulated_disclosure_risk(plan, inputs) -%}
    {%- set level = 'person' if inputs.persons else 'household' -%}
    {%- set key_sets = plan.simulate.disclosure_keys or [[]] -%}
    with popsmith_respondents as materialized (
        select * from ({{ popsmith.survey_rows(plan, inputs, level) }}) where _popsmith_weight > 0
    ),

    popsmith_grouped as materialized (
        select {{ popsmith.identifiers(key_sets | sum(start=[]) | unique) }} count(*) as _popsmith_rows
        from {{ inputs['simulated_' ~ level] }}
        group by all
    )
    {% for keys in key_sets %}
    select *
    from ({{ popsmith.replicated_uniques('popsmith_grouped', '_popsmith_rows', 'popsmith_respondents', keys) }})
    {{ 'union all' if not loop.last }}
    {%- endfor %}
{%- endmacro %}
