{{ config(
    enabled=popsmith.settings() is not none,
    post_hook={'sql': '{{ popsmith.print_diagnostics(this) }}', 'transaction': false}
) }}

-- depends_on: {{ ref('popsmith', 'stg_plan') }}

with warnings as (
    {{ popsmith.diagnostic('', '', 'null') }}
    where false

    {% if popsmith.has_setting('survey') %}
        union all
        ({{ popsmith.from_plan(popsmith.survey_diagnostics, ref('popsmith', 'stg_households')) }})
    {% endif %}

    {% if popsmith.runs_reweight() %}
        union all
        ({{ popsmith.from_plan(
            popsmith.reweight_diagnostics,
            ref('popsmith', 'stg_households'),
            ref('popsmith', 'reweight_zones'),
            ref('popsmith', 'reweight_targets'),
            ref('popsmith', 'reweight_incidence'),
            ref('popsmith', 'reweight_units'),
            ref('popsmith', 'reweight_solution'),
            ref('popsmith', 'reweight_cells'),
        ) }})
    {% endif %}

    {% if popsmith.runs_simulate() %}
        union all
        ({{ popsmith.from_plan(popsmith.simulate_diagnostics, popsmith.simulate_inputs('annealed')) }})
    {% endif %}

    {% if popsmith.has_setting('assemble') %}
        union all
        ({{ popsmith.from_plan(
            popsmith.assemble_diagnostics,
            ref('popsmith', 'assembled_persons'),
            ref('popsmith', 'assemble_couples'),
            popsmith.assemble_ref('assemble_gaps', 'couples'),
            popsmith.assemble_ref('assemble_network', 'network'),
        ) }})
    {% endif %}
)

select * from warnings
order by all
