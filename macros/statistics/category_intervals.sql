{% macro category_intervals(relation, columns, replicates, household_id, by=[]) -%}
    with {{ popsmith.replicated_values(relation, columns, replicates, household_id, by, 'varchar') }}

    popsmith_estimates as materialized (
        {{ popsmith.category_estimates('from popsmith_replicated') }}
    )

    select
        {{ popsmith.by_columns('_popsmith_zone') }},
        {{ popsmith.column_name(columns, 'estimates.place') }} as variable,
        estimates.x as category,
        estimates.* exclude (_popsmith_zone, own, place, x)
    from (
        select own.zone as _popsmith_zone, *
        from ({{ popsmith.with_intervals(['place', 'x'], {'count': (0, none), 'share': (0, 1)}) }})
    ) as estimates
    order by estimates._popsmith_zone, estimates.place, estimates.x
{%- endmacro %}
