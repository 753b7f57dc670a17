{# The zones step's counts of one level, beside the population's. #}
{% macro zone_cells(plan, inputs, level) -%}
    {%- set step, size = plan.simulate.zones, plan.survey.household_size -%}
    {%- set population = inputs['simulated_' ~ level] -%}
    with achieved as (
        select
            {{ popsmith.identifier(step.columns[0]) }}::varchar as label,
            {#- Without person rows, households state their size. #}
            {{ 'count(*)' if population else 'sum(' ~ popsmith.identifier(size.column) ~ '::bigint)' }} as achieved
        from {{ population or inputs.simulated_household }}
        group by all
    )

    select
        {{ popsmith.literal(step.columns[0]) }} as geography,
        label as zone,
        'zone {{ level }}s' as control_group,
        {{ popsmith.literal(step.counts[level]) }} as control,
        '{{ level }}' as level,
        false as is_hard,
        {{ level }}s as target,
        coalesce(achieved, 0)::double as achieved,
        null::double as achieved_real
    from (select unnest({{ step.name }}.outcomes, max_depth := 2) from {{ inputs.fits }})
    left join achieved using (label)
{%- endmacro %}
