{% test weights_within_bounds(
    model, column_name, min=0, max=none, min_ratio=none, max_ratio=none, initial='initial_weight'
) %}
    {%- set weight = column_name if column_name.startswith('"') else popsmith.identifier(column_name) %}
    select *
    from {{ model }}
    where not coalesce(
        isfinite({{ weight }}::double)
        {%- for limit, sign, unit in [(min, 1, 1), (max, -1, 1), (min_ratio, 1, initial), (max_ratio, -1, initial)] %}
        {%- if limit is not none %}
        and {{ sign }} * ({{ weight }} - {{ popsmith.literal(limit | float) }}
            * {{ 1 if unit == 1 else popsmith.identifier(unit) }})
            >= -1e-9
        {%- endif %}
        {%- endfor %},
        false
    )
{% endtest %}
