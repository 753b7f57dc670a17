{#
    One row per `grp`: `n`, whose element a + 1 is the weight at age a; `first_age`; `top_age`; `open_at`, the age
    that stands for itself and all above; and `last_age`, the last that an index may use. Ages that
    are NULL, negative or over 130 are left out. The table is read once, and checked in aggregate.
#}
{% macro age_profile(relation, column, weight, by, open_age) -%}
    {%- do popsmith.require_columns(relation, [column, weight] + popsmith.as_list(by)) -%}
    {%- set read -%}
        select
            {{ popsmith.group_struct(by) }} as grp,
            {{ popsmith.spliced_value(column) }} as given,
            {{ popsmith.spliced_value(weight, '1') }} as w
        from {{ popsmith.spliced_table(relation) }} as source
    {%- endset -%}
    with popsmith_ages as (
        {{ popsmith.spliced_select(read) }}
    ),

    by_value as materialized (
        select
            grp,
            given,
            {%- if weight is none %}
            count(*)::double as total
            {%- else %}
            {#- Whole parts and fractions are added as integers, which is exact in any order. #}
            sum(try_cast(floor(try_cast(w as double)) as bigint))
                + sum(try_cast(try_cast(w as double) % 1 * 2 ** 52 as bigint)) / 2 ** 52 as total,
            min(coalesce(w::varchar, 'NULL'))
                filter (where not coalesce(try_cast(w as double) between 0 and 1e18, false)) as bad_weight
            {%- endif %}
        from popsmith_ages
        group by all
    ),

    by_age as (
        select grp, floor(try_cast(given as double)) as years, list_sum(list_sort(list(total))) as total
        from by_value
        where
            {{ popsmith.refuse(
                'select given from by_value where given is not null and try_cast(given as double) is null',
                popsmith.column_text('Column', column, relation, 'must hold ages, but includes'),
                'Replace those values with a number or NULL, and give a top-coded age as `open_age`.'
            ) }}
            {%- if weight is not none %}
            and {{ popsmith.refuse(
                'select bad_weight from by_value where bad_weight is not null',
                popsmith.column_text('The weights in column', weight, relation,
                    'must be finite numbers, 0 or more, but include'),
                'Correct them, or give those rows weight 0.'
            ) }}
            {%- endif %}
        group by all
    ),

    listed as (
        select
            grp,
            list(try_cast(years as integer) order by years) filter (where years between 0 and 130 and total > 0) as present,
            list(total order by years) filter (where years between 0 and 130 and total > 0) as totals
        from by_age
        group by grp
    ),

    counted as (
        select
            grp,
            present[1] as first_age,
            present[-1] as top_age,
            [coalesce(totals[list_position(present, a)], 0) for a in range(150)] as n
        from listed
    )

    select
        *,
        {#- A highest age with twice the mean count of the five below it is taken to be top-coded. #}
        coalesce(
            {{ popsmith.literal(open_age) }}::integer,
            case when n[top_age + 1] > 2 * list_avg(n[greatest(top_age - 4, 1):top_age]) then top_age end
        ) as open_at,
        least(open_at - 1, top_age) as last_age
    from counted
{%- endmacro %}
