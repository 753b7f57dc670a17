{# The survey's weighted count of each category in each stratum, beside the population's. #}
{% macro expected_cells(plan, inputs, level) -%}
    {%- set route = plan.simulate -%}
    {%- set columns, strata = route.counted[level], popsmith.identifiers(route.strata) -%}
    {%- set zone = popsmith.identifier(route.strata[0]) if route.strata else "'all'" -%}
    with counts as (
        select {{ strata }}{{ popsmith.identifiers(columns) }} 0 as _popsmith_expected, count(*) as _popsmith_realised
        from {{ inputs['simulated_' ~ level] }}
        group by all
        union all
        select {{ strata }}{{ popsmith.identifiers(columns) }} _popsmith_weight * {{ route.structure.size_factor }}, 0
        from ({{ popsmith.survey_rows(plan, inputs, level) }})
        where _popsmith_weight > 0
    ),

    categories as (
        select
            coalesce({{ zone }}::varchar, 'NULL') as _popsmith_zone,
            unnest({{ popsmith.literal([level ~ 's'] + columns) }}) as _popsmith_group,
            unnest([
                'total',
                {%- for column in columns %}
                coalesce({{ popsmith.identifier(column) }}::varchar, 'NULL'),
                {%- endfor %}
            ]) as _popsmith_category,
            _popsmith_expected,
            _popsmith_realised
        from counts
    )

    select
        {{ popsmith.literal(route.strata[0] if route.strata else 'all') }} as geography,
        _popsmith_zone as zone,
        'survey ' || _popsmith_group as control_group,
        _popsmith_category as control,
        '{{ level }}' as level,
        false as is_hard,
        {{ popsmith.exact_sum('_popsmith_expected') }} as target,
        sum(_popsmith_realised)::double as achieved,
        null::double as achieved_real
    from categories
    group by all
{%- endmacro %}
