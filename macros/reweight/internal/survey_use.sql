{# Warnings about zones that rest on few survey households, and about households that no zone can draw. #}
{% macro survey_use_diagnostics(plan, households, zones, targets, incidence, units, solution) -%}
    {%- set route, survey = plan.reweight, plan.survey -%}
    {%- set table = popsmith.literal((survey.households or survey.persons).name) -%}
    with by_zone as (
        select
            solution.*,
            {{ popsmith.literal(route.geography.levels[-1] if route.geography.levels else 'all') }} as geography,
            zones._popsmith_codes[-1] as zone,
            copied._popsmith_source_household as most_copied,
            coalesce(nullif(effective_size, 0), effective_size_real) as effective,
            {#- What drawing the zone's households from the survey at random would give. #}
            1 / (1 / effective_size_survey + 1 / solution.households) as usual
        from {{ solution }} as solution
        inner join {{ zones }} as zones on solution.zone_id = zones._popsmith_zone
        left join {{ households }} as copied on solution.most_copied_unit = copied._popsmith_household
        where solution.households > 0
    ),

    unused as (
        select unit_id from {{ units }} where class_id in (select unnest(unused_class_ids) from {{ solution }})
    ),

    reasons as (
        select
            unit_id,
            bool_or(control_id is null and n_null_rows > 0) as has_null,
            bool_or(control_id in (
                select control_id from {{ targets }} group by control_id having max(abs(target)) = 0
            )) as is_unwanted
        from unused
        left join {{ incidence }} on unit_id = household
        group by unit_id
    ),

    never_drawn as (
        select _popsmith_source_household as id, 'have weight 0, so they are never drawn.' as finding
        from {{ households }}
        where _popsmith_weight = 0 and _popsmith_persons is distinct from 0
        union all
        select
            _popsmith_source_household,
            if(
                has_null,
                'have NULL in a column of the controls, whose targets leave them no weight in any zone. '
                    || 'Impute it, or give NULL a control of its own.',
                'get no weight in any zone. `method: penalised` keeps every weight positive.'
            )
        from reasons
        inner join {{ households }} on reasons.unit_id = _popsmith_household
        {#- Zones that were not built may draw the others, and a penalised fit leaves them some weight. #}
        where has_null{{ ' or is_unwanted is not true' if not (route.subset or route.strength) }}
    )

    {{ popsmith.diagnostic(
        'reweight', 'heavy_cloning',
        popsmith.sentence(
            "In {place}, {n} households rest on an effective {size} survey households, where a plain draw gives",
            "{plain}.{copies} Check the targets there, or set `bounds` or `method: penalised`.",
            place=popsmith.zone_text(), n=popsmith.number_text('round(households, 1)'),
            size=popsmith.number_text('round(effective, 1)'), plain=popsmith.number_text('round(usual, 1)'),
            copies="if(most_copies > 0, concat(' Household ', most_copied, ' is copied ', most_copies, ' times.'), '')",
        ),
        geography='geography', zone='zone', amount='usual / effective'
    ) }}
    from by_zone
    where effective < usual / 10 or most_copies > 30 * greatest(expected_copies, 1)

    union all
    {{ popsmith.diagnostic(
        'reweight', 'never_drawn',
        popsmith.sentence(
            "{n} survey households (such as {some}) {finding}", n='count(*)', some="array_to_string(min(id, 5), ', ')"
        ),
        table=table, amount='count(*)'
    ) }}
    from never_drawn
    group by finding
{%- endmacro %}
