{#
    Adds `into`, a map from the number of each draw that a row needs to the value drawn, as text.
    The donors shrink to their counts, and only the blanks are joined with those.
#}
{% macro with_drawn_values(relation, draws, into, plan) -%}
    {%- set key = popsmith.identifier(plan.key) -%}
    with donors as (
        {%- for draw in draws %}
        {%- set column = popsmith.identifier(draw.column) %}
        select
            {{ loop.index0 }} as draw,
            {{ draw.donor_stratum }} as stratum,
            {{ column }}::varchar as value,
            _popsmith_n as n
        from (
            select {{ popsmith.identifiers(draw.reads) }} count(*) as _popsmith_n
            from {{ relation }}
            where {{ column }} is not null
            group by all
        )
        {{ 'union all' if not loop.last }}
        {%- endfor %}
    ),

    intervals as (
        select
            draw,
            stratum,
            value,
            (sum(sum(n)) over (partition by draw, stratum order by value) - sum(n))
            / sum(sum(n)) over (partition by draw, stratum) as start
        from donors
        group by draw, stratum, value
    ),

    blanks as (
        {%- for draw in draws %}
        select
            {{ key }} as id,
            {{ loop.index0 }} as draw,
            {{ popsmith.literal(draw.column) }} as name,
            {{ draw.stratum }} as stratum
        from {{ relation }}
        where {{ draw.when }}
        {{ 'union all' if not loop.last }}
        {%- endfor %}
    ),

    chosen as (
        select blanks.*, intervals.value
        from (
            select * exclude (bits), {{ popsmith.uniform('bits', 'impute', plan.seed) }} as chance
            from (select *, md5_number_lower(concat(id, '/', name)) as bits from blanks)
        ) as blanks
        asof left join intervals
            on blanks.draw = intervals.draw and blanks.stratum = intervals.stratum and blanks.chance >= intervals.start
    ),

    drawn as (
        select id as _popsmith_id, map_from_entries(list((draw, value))) as {{ into }}
        from chosen
        where {{ popsmith.refuse(
            "select trim(concat(name, ' ', stratum)) from chosen where value is null",
            'In ' ~ plan.source.name ~ ', no row has a value to impute from in these columns and strata',
            'Use fewer strata in `impute`, or say where the column does not apply.'
        ) }}
        group by id
    )

    select own.*, drawn.{{ into }}
    from {{ relation }} as own
    left join drawn on own.{{ key }} = drawn._popsmith_id
{%- endmacro %}
