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
{% set fidelity = ref('popsmith', 'fidelity') if fits else none %}
{% set annealed = popsmith.ref_with('simulate.anneal', 'simulate_annealed') if fits else none %}
{% set corrected = ref('popsmith', 'corrected_survey') if popsmith.corrects_heaping() else none %}
{% set prepared = popsmith.ref_with('prepare', 'prepare_rows') %}
{% set preparation = popsmith.stored_plan('prepare_plan') if prepared else none %}
{% set assemble = {
    'persons': ref('popsmith', 'assembled_persons'),
    'homes': ref('popsmith', 'assemble_homes'),
    'couples': ref('popsmith', 'assemble_couples'),
    'gaps': ref('popsmith', 'assemble_gaps') if popsmith.checks_age_gaps() else none,
    'network': popsmith.ref_with('assemble.network', 'assemble_network'),
    'cells': popsmith.ref_with('assemble.households', 'assemble_household_cells'),
    'commutes': popsmith.ref_with('assemble.employers.flows', 'assemble_commutes'),
} if popsmith.has_setting('assemble') else none %}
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
    {% if reweight and plan.reweight.importances_far_apart %}
    union all
    {{ popsmith.diagnostic(
        'reweight', 'importances_far_apart',
        popsmith.literal(
            'Importances differ by more than 10,000,000 times, so the least important controls may be missed by '
            ~ 'more than they need be. Bring them closer together.'
        ),
        amount=popsmith.literal(plan.reweight.importances_far_apart)
    ) }}
    {% endif %}
    {% if fits %}
    union all
    {{ popsmith.simulation_diagnostics(plan.simulate, fits, fidelity) }}
    {% endif %}
    {% if annealed %}
    union all
    select unnest(warnings, max_depth := 2) from {{ annealed }}
    {% endif %}
    {% if assemble %}
    union all
    select * from ({{ popsmith.assemble_diagnostics(plan.assemble, **assemble) }})
    {% endif %}
)

select * from warnings
order by all
{% endif %}
