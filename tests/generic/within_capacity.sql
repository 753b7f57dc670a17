{% test within_capacity(model, places, match, capacity) %}
    with taken as (
        select row({{ popsmith.identifiers(match.keys()).rstrip(', ') }}) as place, count(*) as taken
        from {{ model }}
        where {{ popsmith.identifier(match.keys() | first) }} is not null
        group by 1
    ),

    offered as (
        select
            row({{ popsmith.identifiers(match.values()).rstrip(', ') }}) as place,
            sum({{ popsmith.identifier(capacity) }}) as capacity
        from {{ places }}
        group by 1
    )

    select place::varchar as place, taken, capacity
    from taken
    left join offered using (place)
    where taken > coalesce(capacity, 0)
{% endtest %}
