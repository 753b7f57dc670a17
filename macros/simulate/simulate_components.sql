{% macro simulate_components(relation, survey, total, columns, key, weight=none, seed=1) -%}
    {{ popsmith.model_columns(
        'simulate_components', 'components', relation, survey,
        {'key': key, 'weight': weight, 'household_id': none, 'seed': seed}, dict(kwargs, total=total, columns=columns)
    ) }}
{%- endmacro %}
