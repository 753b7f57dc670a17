{% macro reweight_diagnostics(plan, households, zones, targets, incidence, units, solution, cells) -%}
    {%- set route, strata = plan.reweight, plan.survey.strata -%}
    ({{ popsmith.control_diagnostics('reweight', route, households, zones, targets, incidence) }})

    union all
    ({{ popsmith.cells_outside_margin(cells) if route.strength else popsmith.missed_targets('reweight', cells) }})

    union all
    {{ popsmith.diagnostic(
        'reweight', 'rounding_bias',
        popsmith.sentence(
            "Over all zones, the whole weights of control '{control}' of group '{control_group}' add up to {whole},",
            "and the real weights to {real}. Rounding errs the same way in zone after zone.",
            whole=popsmith.number_text('whole'), real=popsmith.number_text('round("real", 2)'),
        ),
        geography='geography', control_group='control_group', amount='whole - "real"'
    ) }}
    from (
        select
            geography,
            control_group,
            control,
            {{ popsmith.exact_sum('achieved') }} as whole,
            {{ popsmith.exact_sum('achieved_real') }} as "real",
            sqrt({{ popsmith.precise_sum('pow(achieved - achieved_real, 2)') }}) as by_chance
        from {{ cells }}
        group by all
    )
    where abs(whole - "real") >= greatest(5 * by_chance, 0.05 * abs("real"), 1)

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


{# Its counterpart for a penalised fit, which is meant to miss, but not by more than a margin of error. #}
{% macro cells_outside_margin(cells) -%}
    {{ popsmith.diagnostic(
        'reweight', 'outside_margin',
        popsmith.sentence(
            "In {place}, {n} controls of group '{control_group}' miss by more than their margin of error,",
            "most of all '{worst}' by {most}.",
            place=popsmith.zone_text(), n='count(*)', most=popsmith.number_text('round(max(miss), 2)'),
            worst='first(control order by miss desc, control)',
        ),
        geography='geography', zone='zone', control_group='control_group', amount=popsmith.exact_sum('miss')
    ) }}
    from (select *, abs(coalesce(achieved, achieved_real) - target) as miss from {{ cells }})
    where not {{ popsmith.within_margin('miss') }}
    group by geography, zone, control_group
{%- endmacro %}
