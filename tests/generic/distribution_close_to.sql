{% test distribution_close_to(
    model, reference, max_distance, column_name=none, columns=none, by=[], weight=none, reference_weight=none,
    measure='total_variation'
) %}
    select *
    from ({{ popsmith.distribution_gaps(model, reference, columns or column_name, by, weight, reference_weight,
        measure) }})
    where distribution_distance > {{ max_distance | float }} + 1e-12
{% endtest %}
