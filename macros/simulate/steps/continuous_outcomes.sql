{# For `fit_step`: each class of values is an outcome, and so is NULL. #}
{% macro continuous_outcomes(step) -%}
    answers as materialized (
        select
            {{ popsmith.step_keys(step, 'survey') }}
            survey.{{ popsmith.identifier(step.columns[0]) }}::double as amount,
            survey._popsmith_weight as weight
        from {{ step.survey }} as survey
        where survey._popsmith_weight > 0
    ),

    distinct_values as (
        select amount as value, list_sum(list_sort(list(weight))) as weight
        from answers
        where amount is not null
        group by amount
    ),

    prepared as materialized (
        select unnest(popsmith_value_classes(
            {{ popsmith.pack('distinct_values', ['value', 'weight']) }}, {{ popsmith.literal(tojson(step)) }}
        ), max_depth := 2)
    ),

    outcomes as materialized (
        select unnest(classes, max_depth := 2) from prepared
        union all by name
        select len(classes) as outcome, 'empty' as kind
        from prepared
        where exists (from answers where amount is null)
    ),

    classified as (
        select value as amount, arg_min(outcome, outcome) as outcome, arg_min(kind, outcome) as kind
        from distinct_values
        inner join outcomes on value between outcomes.least and outcomes.greatest
        group by value
        union all
        select null, outcome, kind from outcomes where kind = 'empty'
    ),

    respondents as (
        select answers.*, outcome, if(kind = 'regression', answers.amount, 0) as value, true as is_modelled
        from answers
        inner join classified on answers.amount is not distinct from classified.amount
    ),
{%- endmacro %}
