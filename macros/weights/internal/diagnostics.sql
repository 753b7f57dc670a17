{% macro reweight_diagnostics(plan, households, zones, targets, incidence, units, solution, cells) -%}
    {%- set route, strata = plan.reweight, plan.survey.strata -%}
    ({{ popsmith.control_diagnostics('reweight', route, households, zones, targets, incidence) }})

    union all
    ({{ popsmith.missed_targets('reweight', cells) }})

    union all
    {{ popsmith.diagnostic('reweight', none, 'note.message', zone='note.zone', amount='note.amount',
        code_sql='note.code') }}
    from (select unnest(notes) as note from {{ solution }})
    {%- if route.strata_depth %}

    union all
    {{ popsmith.diagnostic(
        'reweight', 'stratum_without_zones',
        popsmith.sentence(
            "{n} survey households are never drawn: in {source} they have no stratum,",
            "or one that {table} does not list.",
            n='count(*)', source=popsmith.literal(strata.source), table=popsmith.literal(route.geography.table.name),
        ),
        column=popsmith.literal(strata.column), amount='count(*)'
    ) }}
    from {{ units }}
    where stratum_id is null
    having count(*) > 0
    {%- endif %}
{%- endmacro %}


{# A warning for each zone and group of `cells` that misses a target by a whole unit or more. #}
{% macro missed_targets(step, cells) -%}
    {{ popsmith.diagnostic(
        step, 'target_missed',
        popsmith.sentence(
            "In {place}, group '{control_group}' misses its targets by {total} in all, most in '{worst}'.",
            place=popsmith.zone_text(), total=popsmith.number_text(popsmith.exact_sum('miss')),
            worst='first(control order by miss desc, control)',
        ),
        geography='geography', zone='zone', control_group='control_group', amount=popsmith.exact_sum('miss')
    ) }}
    from (select *, abs(coalesce(achieved, achieved_real) - target) as miss from {{ cells }})
    group by geography, zone, control_group
    having max(miss) > 1 - 1e-6
{%- endmacro %}
