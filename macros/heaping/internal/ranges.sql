{# One index per group, with the range of ages used. `value` is SQL over `low` and `high`; the limits are SQL. #}
{% macro ranged_index(profile, name, value, age_min, age_max, margin=0) -%}
    with ranged as (
        select *, {{ popsmith.range_start(age_min, margin) }} as low,
            {{ popsmith.range_end(age_max, margin) }} as high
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


{# SQL for `low`, raised by whole decades until it and `margin` ages below it lie within the ages present. #}
{% macro range_start(low, margin=0) -%}
    ({{ low }} + 10 * ceil(greatest(first_age + {{ margin }} - ({{ low }}), 0) / 10))::integer
{%- endmacro %}


{# SQL for `high`, lowered by whole decades until it and `margin` ages above it are all usable. #}
{% macro range_end(high, margin=0) -%}
    ({{ high }} - 10 * ceil(greatest({{ high }} + {{ margin }} - last_age, 0) / 10))::integer
{%- endmacro %}


{% macro modified_range_start() -%}
    coalesce(first_age, 0)
{%- endmacro %}


{# The modified Whipple index takes whole decades. As published, it also takes centenarians who are piled up. #}
{% macro modified_range_end(open_age) -%}
    if(
        open_at = 100 and first_age = 0 and {{ popsmith.literal(open_age) }} is null,
        top_age,
        first_age + (last_age - first_age + 1) // 10 * 10 - 1
    )
{%- endmacro %}
