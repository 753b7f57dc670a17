{% test everyone_once(model, column_name, people, key='person_id') %}
    select id, times, known.id is not null as is_known
    from (
        select {{ popsmith.identifier(column_name) }} as id, count(*) as times
        from {{ model }}
        where {{ popsmith.identifier(column_name) }} is not null
        group by 1
    ) as used
    full join (select {{ popsmith.identifier(key) }} as id from {{ people }}) as known using (id)
    where times is distinct from 1 or known.id is null
{% endtest %}
