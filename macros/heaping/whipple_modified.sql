{% macro whipple_modified(relation, column, weight=none, by=[], open_age=none) -%}
    with ranged as (
        select *, {{ popsmith.modified_range_start() }} as low, {{ popsmith.modified_range_end(open_age) }} as high
        from ({{ popsmith.age_profile(relation, column, weight, by, open_age) }})
    )

    select
        {{ popsmith.by_columns() }},
        {{ popsmith.whipple_modified_formula('low', 'high') }} as whipple_modified,
        low as age_min,
        high as age_max
    from ranged
    order by grp
{%- endmacro %}
