{% macro simulate_categorical(relation, survey, columns, key, weight=none, seed=1, household_id=none) -%}
    {{ popsmith.model_columns(
        'simulate_categorical', 'categorical', relation, survey,
        {'key': key, 'weight': weight, 'household_id': household_id, 'seed': seed},
        dict(kwargs, columns=columns)
    ) }}
{%- endmacro %}
