{% macro kannisto(relation, column, age=90, weight=none, by=[], open_age=none) -%}
    {%- set centre = popsmith.literal(age) -%}
    with windowed as (
        select *, n[{{ centre }} - 1:{{ centre }} + 3] as around
        from ({{ popsmith.age_profile(relation, column, weight, by, open_age) }})
        where {{ popsmith.refuse_bad_argument('age', [age], 'given between 2 and 128', 'an age from 2 to 128') }}
    )

    select
        {{ popsmith.by_columns() }},
        case
            when list_min(around) > 0 and {{ centre }} + 2 <= last_age then around[3] / pow(list_product(around), 0.2)
        end as kannisto
    from windowed
    order by grp
{%- endmacro %}
