{% test simple_network(model, by=['layer']) %}
    select
        {{ popsmith.identifiers(by) }}
        least(person_id, contact_id) as lesser_id,
        greatest(person_id, contact_id) as greater_id,
        count(*) as times
    from {{ model }}
    group by all
    having count(*) > 1 or bool_or(not coalesce(person_id != contact_id, false))
{% endtest %}
