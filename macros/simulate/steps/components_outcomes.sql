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
