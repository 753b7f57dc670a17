{% macro heaping_indices(relation, column, weight=none, by=[], open_age=none) -%}
    {#- Each index's formula, first age, last age and digit. -#}
    {%- set indices = {
        'whipple': ('whipple', 23, popsmith.range_end(62), none),
        'whipple_modified': ('whipple_modified', 0, popsmith.modified_range_end(open_age), none),
        'myers': ('myers', 23, popsmith.range_end(82), none),
        'bachi': ('bachi', 23, popsmith.range_end(77), none),
        'spoorenberg': ('spoorenberg', 20, popsmith.range_end(64, 2), none),
        'noumbissi_0': ('noumbissi', 20, popsmith.range_end(50, 2), 0),
        'noumbissi_5': ('noumbissi', 25, popsmith.range_end(55, 2), 5),
    } -%}
    with ranged as (
        select
            *,
            {%- for name, (_, _, high, _) in indices.items() %}
            {{ high }} as {{ name }}_end,
            {%- endfor %}
        from ({{ popsmith.age_profile(relation, column, weight, by, open_age) }})
    )

    select
        grp.*,
        {%- for name, (formula, low, _, digit) in indices.items() %}
        {{ popsmith.index_formula(formula, low, name ~ '_end', digit) }} as {{ name }},
        {%- endfor %}
        open_at as open_age,
        case when top_age is not null then concat_ws(
            ', '
            {%- for name, (_, low, _, _) in indices.items() %},
            case when {{ name }}_end >= {{ low }} then concat('{{ name }} {{ low }}-', {{ name }}_end) end
            {%- endfor %}
        ) end as age_ranges
    from ranged
    order by grp
{%- endmacro %}
