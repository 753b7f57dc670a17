{% test weights_within_bounds(
    model, column_name, min=0, max=none, min_ratio=none, max_ratio=none, initial='initial_weight', whole=false
) %}
    {%- set weight = column_name if column_name.startswith('"') else popsmith.identifier(column_name) %}
    select *
    from {{ model }}
    where not coalesce(
        isfinite({{ weight }}::double)
        and {{ popsmith.within_ratios(weight, 1, min, max) }}
        and {{ popsmith.within_ratios(
            weight, popsmith.identifier(initial), min_ratio, max_ratio, popsmith.identifier(initial) if whole
        ) }},
        false
    )
{% endtest %}
