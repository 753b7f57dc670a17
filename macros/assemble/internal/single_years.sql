{#
    A select of `part`, `age` and `weight` by single year, from popsmith_pyramid and the people's `bands`.
    Five-year groups are split by Sprague, and an open top is first drawn out over the higher ages.
#}
{% macro single_years(source, options) -%}
    {%- set where = "column '" ~ options.age ~ "' of " ~ source -%}
    with classes as materialized ({{ popsmith.class_bounds('popsmith_pyramid', options.age, source, -1) }}),

    -- An abridged table lists infants apart from the ages 1 to 4.
    shape as materialized (
        select
            count(*) > 2 and bool_and(low % 5 = 0 or low in (-1, 1)) and max(low) > 5 as is_grouped,
            if(is_grouped, 5, 1) as width,
            greatest(min(low), 0) // 5 * 5 as bottom,
            max(low) as top,
            bool_or(is_marked) as is_marked,
            max(high) filter (next_low is null) as last_age
        from classes
    ),

    listed as materialized (
        select part, if(is_grouped, greatest(low, 0) // 5 * 5, low) as age, {{ popsmith.exact_sum('weight') }} as weight
        from ({{ popsmith.grouped_rows('popsmith_pyramid', source, options.by, like='popsmith_people', values={
            'label': popsmith.label_text(popsmith.identifier(options.age)),
            'weight': 'try_cast(' ~ popsmith.identifier(options.count) ~ ' as double)',
        }) }})
        left join classes using (label)
        cross join shape
        where
            {{ popsmith.refuse_bad_counts('popsmith_pyramid', options.count, source) }}
            {%- if options.check_totals %}
            {#- A total leaves the shares of a pyramid as they are. #}
            and {{ popsmith.refuse_totals('popsmith_pyramid', options.count, source, ['repeats']) }}
            {%- endif %}
            and {{ popsmith.refuse(
                'select label from classes, shape where low > 150 or if(is_grouped, next_low - low > 5 or'
                ~ ' top - bottom < 20, next_low is not null and high > low)',
                'The ages in ' ~ where ~ ' must be single years to 150, or at least five groups of five years, unlike',
                'Give such a pyramid.'
            ) }}
        group by all
    ),

    -- A top that is not marked as open shows by its size, or by the people beyond it.
    tops as (
        select
            part,
            sum(weight) filter (age = top) as total,
            coalesce(sum(weight) filter (age = top - width), 0) / width as density,
            coalesce(last_age, if(
                is_marked or if(
                    is_grouped, (select max(high) from bands) >= top + 5, top >= 50 and total > 2 * density + 20
                ),
                greatest(top + 4, 114), top + width - 1
            )) as last_age
        from listed, shape
        group by part, shape.top, shape.width, shape.last_age, is_marked, is_grouped
    ),

    -- It falls off from the group below it, and at least as fast as a Gompertz law with its mode at 88.
    tail as (
        select part, age, total, least(
            exp(-least((age - top) * density / total, 50)), exp(-least(exp((age - 88) / 10) - exp((top - 88) / 10), 50))
        ) as survival
        from (select part, top, total, density, unnest(range(top, tops.last_age + 1)) as age from tops, shape)
        where total > 0
    ),

    closed as materialized (
        select part, age // width * width as age, {{ popsmith.exact_sum('weight') }} as weight
        from (
            select part, age, weight from listed, shape where age < top
            union all
            select part, age, total * survival / sum(survival::decimal(38, 30)) over (partition by part)::double
            from tail
        ), shape
        group by all
    ),

    groups as (
        select part, age, coalesce(weight, 0) as weight
        from (
            select part, unnest(range(bottom, (select greatest(max(age), top) + 1 from closed), 5)) as age
            from (select distinct part from closed), shape
            where is_grouped
        )
        left join closed using (part, age)
    )

    select part, age, weight from closed, shape where not is_grouped
    union all
    select part, age, count from ({{ popsmith.sprague('groups', 'age', 'weight', by=['part'], open_last=false) }})
{%- endmacro %}
