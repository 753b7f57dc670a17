{% macro heaping_indices(relation, column, weight=none, by=[], open_age=none) -%}
    {#- Each index's first and last age. -#}
    {%- set ranges = {
        'whipple': (23, popsmith.range_end(62)),
        'whipple_modified': (0, popsmith.modified_range_end(open_age)),
        'myers': (23, popsmith.range_end(82)),
        'bachi': (23, popsmith.range_end(77)),
        'spoorenberg': (20, popsmith.range_end(64, 2)),
        'noumbissi_0': (20, popsmith.range_end(50, 2)),
        'noumbissi_5': (25, popsmith.range_end(55, 2)),
    } -%}
    with ranged as (
        select
            *,
            {%- for name, (_, high) in ranges.items() %}
            {{ high }} as {{ name }}_end,
            {%- endfor %}
        from ({{ popsmith.age_profile(relation, column, weight, by, open_age) }})
    )

    select
        {{ popsmith.by_columns() }},
        {{ popsmith.whipple_formula(ranges.whipple[0], 'whipple_end') }} as whipple,
        {{ popsmith.whipple_modified_formula(ranges.whipple_modified[0], 'whipple_modified_end') }} as whipple_modified,
        {{ popsmith.myers_formula(ranges.myers[0], 'myers_end') }} as myers,
        {{ popsmith.bachi_formula(ranges.bachi[0], 'bachi_end') }} as bachi,
        {{ popsmith.spoorenberg_formula(ranges.spoorenberg[0], 'spoorenberg_end') }} as spoorenberg,
        {{ popsmith.noumbissi_formula(ranges.noumbissi_0[0], 'noumbissi_0_end', 0) }} as noumbissi_0,
        {{ popsmith.noumbissi_formula(ranges.noumbissi_5[0], 'noumbissi_5_end', 5) }} as noumbissi_5,
        open_at as open_age,
        case when top_age is not null then concat_ws(
            ', '
            {%- for name, (low, _) in ranges.items() %},
            case when {{ name }}_end >= {{ low }} then concat('{{ name }} {{ low }}-', {{ name }}_end) end
            {%- endfor %}
        ) end as age_ranges
    from ranged
    order by grp
{%- endmacro %}
