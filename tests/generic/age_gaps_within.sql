{% test age_gaps_within(
    model, people, left='left_id', right='right_id', key='person_id', age='age', min=none, max=none
) %}
    {%- set id, years = popsmith.identifier(key), popsmith.identifier(age) %}
    select lefts.{{ id }} as left_id, rights.{{ id }} as right_id, lefts.{{ years }} - rights.{{ years }} as gap
    from {{ model }} as pairs
    inner join {{ people }} as lefts on pairs.{{ popsmith.identifier(left) }} = lefts.{{ id }}
    inner join {{ people }} as rights on pairs.{{ popsmith.identifier(right) }} = rights.{{ id }}
    where
        lefts.{{ years }} - rights.{{ years }} < {{ popsmith.literal(min) }}
        or lefts.{{ years }} - rights.{{ years }} > {{ popsmith.literal(max) }}
{% endtest %}
