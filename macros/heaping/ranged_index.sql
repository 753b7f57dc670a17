{# One index per group, with the range of ages used. `value` is SQL over `low` and `high`; the limits are SQL. #}
{% macro ranged_index(profile, name, value, age_min, age_max, margin=0) -%}
    with ranged as (
        select *, ({{ age_min }})::integer as low, {{ popsmith.range_end(age_max, margin) }} as high
        from ({{ profile }})
        where {{ popsmith.refuse(
            'select concat(given[1], \' to \', given[2]) from (select [' ~ age_min ~ ', ' ~ age_max ~ '] as given) '
            ~ 'where not coalesce(given[1] between 0 and given[2] and given[2] <= 130, false)',
            'The range from `age_min` to `age_max` cannot be', 'Give ages from 0 to 130, in order.'
        ) }}
    )

    select
        grp.*,
        {{ value }} as {{ name }},
        if(high >= low, low, null) as age_min,
        if(high >= low, high, null) as age_max
    from ranged
    order by grp
{%- endmacro %}
