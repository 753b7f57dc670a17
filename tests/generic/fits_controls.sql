{% test fits_controls(
    model, absolute=0, relative=0, target='target', achieved='achieved',
    controls=none, persons=none, household_id=none, weight=none, geography=none
) %}
    {%- set wanted, got = popsmith.identifier(target), popsmith.identifier(achieved) %}
    select *
    from ({{ popsmith.cells_of(
        model, controls, {'persons': persons, 'household_id': household_id, 'weight': weight, 'geography': geography}
    ) }})
    where not coalesce(
        abs({{ got }} - {{ wanted }})
        <= greatest({{ absolute | float }}, {{ relative | float }} * abs({{ wanted }})) + 1e-9
            * (1 + abs({{ wanted }})),
        false
    )
{% endtest %}
