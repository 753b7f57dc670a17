{{ config(
    enabled=popsmith.settings() is not none,
    post_hook={'sql': '{{ popsmith.print_diagnostics(this) }}', 'transaction': false}
) }}

{% set households = popsmith.ref_with('survey', 'stg_households') %}
{% set reweight = {
    'zones': ref('popsmith', 'reweight_zones'),
    'targets': ref('popsmith', 'reweight_targets'),
    'incidence': ref('popsmith', 'reweight_incidence'),
    'units': ref('popsmith', 'reweight_units'),
    'solution': ref('popsmith', 'reweight_solution'),
    'cells': ref('popsmith', 'reweight_cells'),
} if popsmith.runs_reweight() else none %}
{% set fits = ref('popsmith', 'simulate_fits') if popsmith.runs_simulate() else none %}
{% set annealed = popsmith.ref_with('simulate.anneal', 'simulate_annealed') if fits else none %}
{% set persons = popsmith.ref_with('assemble', 'assembled_persons') %}
{% set couples = popsmith.ref_with('assemble', 'assemble_couples') %}
{% set gaps = popsmith.ref_with('assemble.couples', 'assemble_gaps') %}
{% set network = popsmith.ref_with('assemble.network', 'assemble_network') %}
{% set corrected = ref('popsmith', 'corrected_survey') if popsmith.corrects_heaping() else none %}
{% set prepared = popsmith.ref_with('prepare', 'prepare_rows') %}
{% set preparation = popsmith.stored_plan('prepare_plan') if prepared else none %}
{% set plan = popsmith.stored_plan() %}

{% if plan %}
with
{% if households %}
{% set survey = plan.survey %}
{% set table = popsmith.literal((survey.households or survey.persons).name) %}
odd_households as (
    {% if survey.persons %}
    select
        'household_without_persons' as code,
        null as column_name,
        'have no persons. They are kept'
        {% if survey.weight and survey.weight.table == 'persons' %}
        || ', with weight 0 since it is read from persons'
        {% endif %}
        || '.' as finding,
        _popsmith_source_household as id
    from {{ households }}
    where _popsmith_persons = 0
    union all
    {% endif %}
    select
        'household_size_differs' as code,
        {{ popsmith.literal(survey.household_size and survey.household_size.column) }} as column_name,
        'state a size that differs from their person rows. The number of rows replaces it.' as finding,
        _popsmith_source_household as id
    from {{ households }}
    where _popsmith_size_differs
    union all
    select
        'weight_varies' as code,
        {{ popsmith.literal(survey.weight and survey.weight.column) }} as column_name,
        'have members with different weights. Each household takes their mean.' as finding,
        _popsmith_source_household as id
    from {{ households }}
    where _popsmith_weight_varies
),
{% endif %}

{% if persons %}
{% set route = plan.assemble %}
{% set zone = popsmith.zone_label(route.by) %}
{% if network %}
friends as (
    select id, count(*) as met
    from (select unnest([person_id, contact_id]) as id from {{ network }})
    group by id
),
{% endif %}

-- Everyone whom a step of the assemble route wanted and could not place.
left_over as (
    select
        'unmatched_partners' as code,
        'found no partner' as finding,
        {{ zone }} as zone
    from {{ persons }}
    where person_id in (select person_id from {{ couples }} where home is null)
    {% if route.children %}
    union all
    select
        'unmatched_children' as code,
        'are children who found no parent within the limits' as finding,
        {{ zone }} as zone
    from {{ persons }}
    where household_role in ('alone', 'sharer') and (({{ route.children | join(') or (', attribute='who') }}))
    {% endif %}
    {% if route.hours %}
    union all
    select
        'hours_over_limit' as code,
        'are students above max_hours, with nobody in their group to swap hours with' as finding,
        {{ zone }} as zone
    from {{ persons }}
    where hours_over_limit
    {% endif %}
    {% for step in route.schools %}
    union all
    select
        'no_school_place' as code,
        'are students for whom the rolls have no place' as finding,
        {{ zone }} as zone
    from {{ persons }}
    where school_id is null and ({{ step.students }})
    {% endfor %}
    {% for step in route.employers %}
    union all
    select
        'no_job' as code,
        'are workers for whom the employers have no job' as finding,
        {{ zone }} as zone
    from {{ persons }}
    where employer_id is null and ({{ step.workers }})
    {% endfor %}
    {% for step in route.network %}
    union all
    select
        'degree_not_met' as code,
        'have fewer friends than wanted, as no network has exactly those degrees (an odd total leaves one short)'
            as finding,
        {{ zone }} as zone
    from {{ persons }}
    where {{ popsmith.identifier(step.degree) }}::bigint > coalesce((select met from friends where id = person_id), 0)
    union all
    select
        'network_too_dense' as code,
        'have friends chosen without regard to age or clustering, as the degrees are too dense for that' as finding,
        {{ zone }} as zone
    from {{ persons }}
    where person_id in (select unnest([person_id, contact_id]) from {{ network }} where ignores_age)
    {% endfor %}
),

left_over_by_zone as (
    select
        code,
        finding,
        {{ popsmith.literal(route.by | join(' / ') or 'all') }} as geography,
        zone,
        count(*) as persons
    from left_over
    group by code, finding, zone
),

{% for step in route.couples %}
misfit_gaps as (
    select distinct
        {{ popsmith.literal(step.by | join(' / ') or 'all') }} as geography, zone, chi_square, degrees_of_freedom
    from {{ gaps }}
    where not fits
),
{% endfor %}
{% endif %}

warnings as (
    {{ popsmith.diagnostic('', '', 'null') }}
    where false
    {% if households %}
    union all
    {{ popsmith.diagnostic(
        'survey', none,
        popsmith.sentence(
            '{n} households of {table} (such as {some}) {finding}',
            n='count(*)', table=table, some="array_to_string(min(id, 5), ', ')"
        ),
        code_sql='odd.code', table=table, column='odd.column_name', amount='count(*)'
    ) }}
    from odd_households as odd
    group by odd.code, odd.column_name, odd.finding
    {% endif %}
    {% if preparation and preparation.warnings %}
    union all
    select * from ({{ popsmith.preparation_diagnostics(preparation, prepared) }})
    {% endif %}
    {% if corrected %}
    union all
    select * from ({{ popsmith.heaping_diagnostics(plan.heaping, corrected) }})
    {% endif %}
    {% if reweight %}
    union all
    select * from ({{ popsmith.reweight_diagnostics(plan, households, **reweight) }})
    union all
    select * from ({{ popsmith.survey_use_diagnostics(
        plan, households, reweight.zones, reweight.targets, reweight.incidence, reweight.units, reweight.solution
    ) }})
    {% endif %}
    {% if reweight and plan.survey.strata and plan.reweight.geography.levels and not plan.reweight.strata_depth %}
    union all
    {{ popsmith.diagnostic(
        'reweight', 'strata_not_a_level',
        popsmith.sentence(
            "survey.strata, '{strata}', is no level of the reweighted zones, so they draw on the whole survey.",
            'Only `simulate` keeps the strata apart.', strata=popsmith.literal(plan.survey.strata.column)
        ),
        column=popsmith.literal(plan.survey.strata.column)
    ) }}
    {% endif %}
    {% for step in (plan.simulate.steps if fits else []) %}
    union all
    {{ popsmith.diagnostic(
        'simulate', none, 'note.message', code_sql='note.code', amount='note.amount',
        table=popsmith.literal(step.table.name if step.table else step.source),
        column=popsmith.literal(step.columns | join(', '))
    ) }}
    from (select unnest({{ step.name }}.notes) as note from {{ fits }})
    {% endfor %}
    {% if annealed %}
    union all
    select unnest(warnings, max_depth := 2) from {{ annealed }}
    {% endif %}
    {% if persons %}
    union all
    {{ popsmith.diagnostic(
        'assemble', none,
        popsmith.sentence('In {place}, {persons} of the people {finding}.', place=popsmith.zone_text()),
        code_sql='code', table=popsmith.literal(route.people.table), geography='geography', zone='zone',
        amount='persons'
    ) }}
    from left_over_by_zone
    {% endif %}
    {% if gaps %}
    union all
    {{ popsmith.diagnostic(
        'assemble', 'age_gaps_do_not_fit',
        popsmith.sentence(
            "In {place}, the partners' ages do not allow the wanted gaps: chi-square is {statistic}",
            'on {degrees_of_freedom} degrees of freedom. See fit_cells, and change assemble.couples.gap.',
            place=popsmith.zone_text(), statistic='round(chi_square, 1)'
        ),
        geography='geography', zone='zone', control_group="'couples age gap'", amount='chi_square'
    ) }}
    from misfit_gaps
    {% endif %}
)

select * from warnings
order by all
{% endif %}
