{% macro simulate_relation(population, survey, columns, key, household_id, weight=none, seed=1) -%}
    {{ popsmith.model_columns(
        'simulate_relation', 'relation', population, survey,
        {'key': key, 'weight': weight, 'household_id': household_id, 'seed': seed}, dict(kwargs, columns=columns)
    ) }}
{%- endmacro %}
