{#
    Adds `into`, a map from the number of each draw that a row needs to the value drawn, as text.
    The donors shrink to their counts, and only the blanks are joined with those.
#}
{% macro with_drawn_values(relation, draws, into, plan) -%}
    {%- set key = popsmith.row_key(plan.key) -%}
    with donors as (
        {%- for draw in draws %}
        {%- set column = popsmith.identifier(draw.column) %}
        {%- set weight = 'try_cast(' ~ popsmith.identifier(draw.weight) ~ ' as double)' if draw.weight else none %}
        select
            {{ loop.index0 }} as draw,
            {{ popsmith.held_stratum('_popsmith_stratum', draw) }} as stratum,
            {{ column }}::varchar as value,
            _popsmith_n as n
        from (
            select {{ column }}, {{ draw.donor_stratum }} as _popsmith_stratum, _popsmith_n
            from (
                select
                    {{ popsmith.identifiers(draw.reads) }}
                    {{ 'sum(try_cast(' ~ weight ~ ' as decimal(28, 9)))' if weight else 'count(*)' }} as _popsmith_n
                from {{ relation }}
                where
                    {{ column }} is not null and {{ draw.is_donor }}
                    {%- if weight %}
                    and {{ popsmith.refuse_bad_weights(
                        relation, draw.weight, "column '" ~ draw.weight ~ "' of " ~ plan.source.name
                    ) }}
                    {%- endif %}
                group by all
            )
            where _popsmith_n > 0
        )
        {%- if draw.rule %}
        {#- Each kind of blank gets the donors' values that its rule allows. #}
        inner join (
            select distinct {{ popsmith.identifiers(draw.rule_reads) }} {{ draw.stratum }} as _popsmith_stratum
            from {{ relation }}
            where {{ draw.when }}
        ) using (_popsmith_stratum)
        where ({{ draw.rule }}) is not false
        {%- endif %}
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
            ({{ popsmith.row_key(draw.key or plan.key) }})::varchar as owner,
            {{ loop.index0 }} as draw,
            {{ popsmith.literal(draw.column) }} as name,
            {{ popsmith.held_stratum(draw.stratum, draw) }} as stratum
        from {{ relation }}
        where {{ draw.when }}
        {{ 'union all' if not loop.last }}
        {%- endfor %}
    ),

    chosen as (
        select blanks.*, intervals.value
        from (
            select * exclude (bits), {{ popsmith.uniform('bits', 'impute', plan.seed) }} as chance
            from (select *, md5_number_lower(concat(owner, '/', name)) as bits from blanks)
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
            'Use fewer strata in `impute`, loosen its `such_that`, or say where the column does not apply.'
        ) }}
        group by id
    )

    select own.*, drawn.{{ into }}
    from {{ relation }} as own
    left join drawn on {{ popsmith.row_key(plan.key, 'own') }} = drawn._popsmith_id
{%- endmacro %}


{% macro held_stratum(stratum, draw) -%}
    {{ stratum }}
    {%- if draw.rule_reads %} || to_json([
        {%- for name in draw.rule_reads %}{{ popsmith.identifier(name) }}::varchar, {% endfor -%}
    ])::varchar{% endif %}
{%- endmacro %}
