{% test hard_totals_exact(model, controls=none, persons=none, household_id=none, weight=none, geography=none) %}
    with cells as (
        {{ popsmith.cells_of(
            model, controls,
            {'persons': persons, 'household_id': household_id, 'weight': weight, 'geography': geography}
        ) }}
    ),

    compared as (
        select *, abs(coalesce(*columns('^achieved(_real)?$')) - target) as _popsmith_miss
        from cells
        where is_hard
    )

    select * exclude (_popsmith_miss)
    from compared
    {#- Real weights meet a total only to rounding error, which stays below one unit. #}
    where not coalesce(_popsmith_miss <= least(1e-6 * (1 + target), 0.5), false)
{% endtest %}
