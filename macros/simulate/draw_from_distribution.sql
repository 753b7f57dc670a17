{% macro draw_from_distribution(relation, survey, columns, key, by=[], weight=none, missing_as=none, seed=1) -%}
    select *
    {%- if missing_as is not none %} replace (
        {%- for column in popsmith.as_list(columns) %}
        coalesce({{ popsmith.identifier(column) }}, {{ popsmith.literal(missing_as) }})
            as {{ popsmith.identifier(column) }}{{ ',' if not loop.last }}
        {%- endfor %}
    )
    {%- endif %}
    from ({{ popsmith.model_columns(
        'draw_from_distribution', 'categorical', relation, survey,
        {'key': key, 'weight': weight, 'household_id': none, 'seed': seed},
        {'columns': columns, 'method': 'distribution', 'predictors': popsmith.as_list(by)}
    ) }})
{%- endmacro %}
