{% macro categorise(relation, column, breaks, by=[], zeros=true, right_closed=false) -%}
    {%- set is_listed = breaks is sequence and breaks is not string and breaks is not mapping -%}
    {%- set sets_zeros_apart = popsmith.literal(zeros) -%}
    with popsmith_rows as (
        {{ popsmith.weighted_rows(relation, none, by, {'x': column}, {'own': 'struct_pack(*columns(source.*))'}) }}
    ),

    popsmith_breaks as (
        {%- if is_listed %}
        select grp, unnest({{ popsmith.literal(breaks) }}::double[]) as x from (select distinct grp from popsmith_rows)
        {%- else %}
        {{ popsmith.weighted_rows(breaks, none, by, {'x': 'value'}) }}
        {%- endif %}
    ),

    edges as (
        select grp, x from popsmith_breaks where x is not null
        union
        select grp, 0 from popsmith_breaks where {{ sets_zeros_apart }}
    ),

    spans as (
        select
            grp,
            x as low,
            lead(x) over (partition by grp order by x) as high,
            if({{ sets_zeros_apart }}, x >= 0, {{ popsmith.literal(right_closed) }}) as closes_right,
            x = min(x) over (partition by grp) as is_first,
            max(x) over (partition by grp) as highest
        from edges
    ),

    {#- The outermost breaks belong to their intervals, unless one is the 0 that is set apart. #}
    intervals as (
        select
            grp, low, high,
            not closes_right or (is_first and not {{ sets_zeros_apart }}) as has_low,
            closes_right or (high = highest and not {{ sets_zeros_apart }}) as has_high
        from spans
        where high is not null
        union all
        select distinct grp, 0, 0, true, true from edges where {{ sets_zeros_apart }}
    ),

    named as (
        select
            *,
            if(low = high, '0', concat(
                if(has_low, '[', '('), printf('%.15g,%.15g', low, high), if(has_high, ']', ')')
            )) as label,
            row_number() over (partition by grp order by low, high) as place
        from intervals
    )

    select own.*, named.label as category, named.place as category_number
    from popsmith_rows
    left join named
        on popsmith_rows.grp is not distinct from named.grp
        and x between low and high and (x > low or has_low) and (x < high or has_high)
{%- endmacro %}
