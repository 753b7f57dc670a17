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
        {% call popsmith.udf_rows() %}
        select popsmith_value_classes(
            {{ popsmith.pack('distinct_values', ['value', 'weight']) }}, {{ popsmith.literal(tojson(step)) }}
        ) as answer
        {% endcall %}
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


{# For `fit_step`: each way in which a respondent's total divides is an outcome. #}
{% macro components_outcomes(step) -%}
    {%- set values, parts = [], [] -%}
    {%- for column in step.columns -%}
        {%- do values.append('value_' ~ loop.index) -%}
        {%- do parts.append('coalesce(survey.' ~ popsmith.identifier(column) ~ '::double, 0)') -%}
    {%- endfor -%}
    {%- set whole = '(' ~ parts | join(' + ') ~ ')' -%}
    answers as materialized (
        select
            {{ popsmith.step_keys(step, 'survey') }}
            {%- for part in parts %}
            {{ part }} / {{ whole }} as {{ values[loop.index0] }},
            {%- endfor %}
            {{ whole }} as parts_total,
            survey.{{ popsmith.identifier(step.total) }}::double as total,
            survey._popsmith_weight as weight
        from {{ step.survey }} as survey
        where survey._popsmith_weight > 0 and survey.{{ popsmith.identifier(step.total) }} <> 0
    ),

    respondents as materialized (
        select
            *,
            dense_rank() over (order by {{ values | join(', ') }}) - 1 as outcome,
            0.0 as value,
            true as is_modelled
        from answers
        where
            parts_total <> 0
            and {{ popsmith.refuse(
                'select parts_total from answers where not isfinite(parts_total)',
                'The components ' ~ step.columns | join(', ') ~ ' of ' ~ step.source ~ ' add up to',
                'Replace those values with a number or NULL.'
            ) }}
    ),

    outcomes as materialized (
        select distinct outcome, 'fractions' as kind, {{ values | join(', ') }} from respondents
    ),

    prepared as (
        select
            if(count(*) = 0, [], [{
                'code': 'components_differ_from_total',
                'amount': count(*)::double,
                'message': concat(count(*), {{ popsmith.literal(
                    ' rows of ' ~ step.source ~ " have components that do not add up to '" ~ step.total
                    ~ "'. Their shares of their own sum are used, unless that is 0."
                ) }})
            }]) as notes
        from answers
        where abs(parts_total - total) > 1e-3 * abs(total)
    ),
{%- endmacro %}
