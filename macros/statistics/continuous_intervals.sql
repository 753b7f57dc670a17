{% macro continuous_intervals(relation, columns, replicates, household_id, by=[]) -%}
    {%- set measures = {'count': (0, none)} -%}
    {%- for name in ('q1', 'median', 'mean', 'q3', 'gini') %}{% do measures.update({name: (none, none)}) %}{% endfor -%}
    with {{ popsmith.replicated_values(relation, columns, replicates, household_id, by, 'double') }}

    popsmith_estimates as materialized (
        {{ popsmith.continuous_estimates('from popsmith_replicated') }}
    )

    select
        {{ popsmith.by_columns('_popsmith_zone') }},
        {{ popsmith.column_name(columns, 'estimates.place') }} as variable,
        estimates.* exclude (_popsmith_zone, own, place)
    from (select own.zone as _popsmith_zone, * from ({{ popsmith.with_intervals(['place'], measures) }})) as estimates
    order by estimates._popsmith_zone, estimates.place
{%- endmacro %}
