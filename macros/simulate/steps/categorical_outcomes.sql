{# For `fit_step`: each combination of the drawn columns that the survey has is an outcome. #}
{% macro categorical_outcomes(step) -%}
    {%- set values, inherits = [], step.inherits -%}
    {%- for column in step.columns %}{% do values.append('value_' ~ loop.index) %}{% endfor -%}
    answers as materialized (
        select
            {{ popsmith.step_keys(step, 'survey') }}
            {%- for column in step.columns %}
            survey.{{ popsmith.identifier(column) }} as {{ values[loop.index0] }},
            {%- endfor %}
            {%- if inherits %}
            {%- set relation = 'survey.' ~ popsmith.identifier(inherits.relation) %}
            not {{ popsmith.is_related(relation, [inherits.head] + inherits.direct) }} as is_modelled,
            {%- else %}
            true as is_modelled,
            {%- endif %}
            survey._popsmith_weight as weight
        from {{ step.survey }} as survey
        where survey._popsmith_weight > 0
    ),

    respondents as materialized (
        select *, dense_rank() over (order by {{ values | join(', ') }}) - 1 as outcome, 0.0 as value
        from answers
    ),

    outcomes as materialized (
        select distinct
            outcome,
            if({{ values | join(' is null and ') }} is null, 'empty', 'category') as kind,
            {{ values | join(', ') }}
        from respondents
    ),

    prepared as (
        select null as notes
    ),
{%- endmacro %}
