{% macro status_by_age(relation, shares) -%}
    {%- set options = popsmith.assemble_options('status_by_age', kwargs, {'people': relation, 'table': shares}) -%}
    {%- if not options %}{{ return(popsmith.placeholder()) }}{% endif -%}
    {%- set column, totals = popsmith.identifier(options.column), [] -%}
    {%- for name in options.by + options.within %}{% do totals.append(popsmith.identifier(name)) %}{% endfor -%}
    with popsmith_people as (from {{ relation }}),
    popsmith_shares as (from {{ shares }}),

    people as materialized ({{ popsmith.drawn_people('popsmith_people', options, 'status', ages={'age': options.age},
        values={
            'value': column,
            'holds': popsmith.is_label(column, popsmith.literal(options.status)),
            'cell': popsmith.group_name(totals),
        }
    ) }}),

    shares as ({{ popsmith.grouped_rows(
        'popsmith_shares', shares, options.by, {'age': 'age'}, values={'share': 'try_cast(value as double)'}, like='popsmith_people'
    ) }}),

    counted as (
        select part, cell, age, count(*) as people, count_if(holds)::bigint as holders from people group by all
    ),

    -- Ages without a share stay as they are.
    cells as (
        select cell as part, age, people, holders, share
        from counted
        inner join shares using (part, age)
        where
            {{ popsmith.refuse(
                'select age from shares group by part, age'
                ~ ' having count(*) > 1 or not coalesce(min(share) between 0 and 1, false)',
                "Column 'value' of " ~ shares ~ ' needs one share from 0 to 1 per group and age, but not so at ages',
                'Correct them, or add the column that tells them apart to `by`.'
            ) }}
    ),

    surpluses as (
        select part as cell, age, holders - quota as surplus
        from ({{ popsmith.solve_by_part('status_quotas', 'cells', ['age', 'people', 'holders', 'share'], options) }})
        inner join cells using (part, age)
    ),

    chosen as (
        select id, cell, value, holds, {{ popsmith.random_key('id') }} as random_key
        from people
        inner join surpluses using (cell, age)
        where surplus != 0 and holds = (surplus > 0)
        qualify row_number() over (partition by age, cell order by draw, id) <= abs(surplus)
    ),

    movers as materialized (
        select id, cell, value, holds as is_giver, row_number() over (
            partition by cell, holds
            order by {{ popsmith.uniform('random_key', 'assemble/status/swap', options.seed) }}, id
        ) as place
        from chosen
    )

    {{ popsmith.swapped_column('movers', options) }}
    where {{ popsmith.refuse(
        'select ' ~ popsmith.literal(options.status) ~ ' from counted having sum(holders) = 0',
        "Nobody in column '" ~ options.column ~ "' of " ~ relation ~ ' has the status', 'Spell it as it is there.'
    ) }}
{%- endmacro %}
