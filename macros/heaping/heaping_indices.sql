{% macro heaping_indices(relation, column, weight=none, by=[], open_age=none) -%}
    {#- Each index's first and last age. -#}
    {%- set ranges = {
        'whipple': (popsmith.range_start(23), popsmith.range_end(62)),
        'whipple_modified': (popsmith.modified_range_start(), popsmith.modified_range_end(open_age)),
        'myers': (popsmith.range_start(23), popsmith.range_end(82)),
        'bachi': (popsmith.range_start(23), popsmith.range_end(77)),
        'spoorenberg': (popsmith.range_start(20, 2), popsmith.range_end(64, 2)),
        'noumbissi_0': (popsmith.range_start(20, 2), popsmith.range_end(50, 2)),
        'noumbissi_5': (popsmith.range_start(25, 2), popsmith.range_end(55, 2)),
    } -%}
    with ranged as (
        select
            *,
            {%- for name, (low, high) in ranges.items() %}
            {{ low }} as {{ name }}_start,
            {{ high }} as {{ name }}_end,
            {%- endfor %}
        from ({{ popsmith.age_profile(relation, column, weight, by, open_age) }})
    )

    select
        {{ popsmith.by_columns() }},
        {{ popsmith.whipple_formula('whipple_start', 'whipple_end') }} as whipple,
        {{ popsmith.whipple_modified_formula('whipple_modified_start', 'whipple_modified_end') }} as whipple_modified,
        {{ popsmith.myers_formula('myers_start', 'myers_end') }} as myers,
        {{ popsmith.bachi_formula('bachi_start', 'bachi_end') }} as bachi,
        {{ popsmith.spoorenberg_formula('spoorenberg_start', 'spoorenberg_end') }} as spoorenberg,
        {{ popsmith.noumbissi_formula('noumbissi_0_start', 'noumbissi_0_end', 0) }} as noumbissi_0,
        {{ popsmith.noumbissi_formula('noumbissi_5_start', 'noumbissi_5_end', 5) }} as noumbissi_5,
        open_at as open_age,
        case when top_age is not null then concat_ws(
            ', '
            {%- for name in ranges %},
            case
                when {{ name }}_end >= {{ name }}_start then concat('{{ name }} ', {{ name }}_start, '-', {{ name }}_end)
            end
            {%- endfor %}
        ) end as age_ranges
    from ranged
    order by grp
{%- endmacro %}
