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
        {{ popsmith.by_columns() }},
        {{ value }} as {{ name }},
        if(high >= low, low, null) as age_min,
        if(high >= low, high, null) as age_max
    from ranged
    order by grp
{%- endmacro %}


{# SQL for `high`, lowered by whole decades until it and `margin` ages above it are all usable. #}
{% macro range_end(high, margin=0) -%}
    ({{ high }} - 10 * ceil(greatest({{ high }} + {{ margin }} - last_age, 0) / 10))::integer
{%- endmacro %}


{# SQL for the last age of the modified Whipple index, which takes all ages unless the top is coded early. #}
{% macro modified_range_end(open_age) -%}
    if(open_at < 85 or {{ popsmith.literal(open_age) }} is not null, open_at // 10 * 10 - 1, top_age)
{%- endmacro %}
