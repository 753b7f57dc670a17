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
