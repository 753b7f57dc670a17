{% macro simulate_continuous(relation, survey, column, key, weight=none, household_id=none, seed=1) -%}
    {{ popsmith.model_columns(
        'simulate_continuous', 'continuous', relation, survey,
        {'key': key, 'weight': weight, 'household_id': household_id, 'seed': seed}, dict(kwargs, column=column)
    ) }}
{%- endmacro %}
