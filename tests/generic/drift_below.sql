{% test drift_below(
    model, max_distance, column_name=none, columns=none, by=[], weight=none, measure='total_variation',
    max_count_change=none, mart=none, run=none
) %}
    {%- set name = mart or model.identifier %}
    {%- set previous = popsmith.previous_run() if run is none else none %}
    {%- if execute and not (name and (mart or name in popsmith.tracked_models().values() | map(attribute='alias'))) %}
        {%- do exceptions.raise_compiler_error('drift_below needs `mart`, the popsmith mart whose earlier run '
            ~ model ~ ' is compared with.') %}
    {%- endif %}
    {%- set has_earlier = previous and popsmith.find_output(popsmith.store(), previous.run_id, name) %}
    {%- if flags.EMPTY or (run is none and not has_earlier) %}
    select * from {{ model }} where false
    {%- else %}
    {%- set earlier = '(' ~ popsmith.from_run(name, previous.run_id if run is none else run) ~ ')' %}
    ({{ popsmith.test_distribution_close_to(
        model, earlier, max_distance, column_name, columns, by, weight, weight, measure
    ) }})
    {%- if max_count_change is not none %}
    {%- set size = 'sum(' ~ popsmith.identifier(weight) ~ ')' if weight else 'count(*)' %}
    union all by name
    select (select {{ size }} from {{ model }}) as tested_count,
        (select {{ size }} from {{ earlier }}) as reference_count
    where abs(tested_count - reference_count) > {{ max_count_change | float }} * reference_count
    {%- endif %}
    {%- endif %}
{% endtest %}
