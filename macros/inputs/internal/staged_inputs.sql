{# The CTEs that stage a survey and its controls inside one macro, each followed by a comma. #}
{% macro staged_inputs(plan, controls, whole_totals) -%}
    popsmith_staged_households as materialized (
        {{ popsmith.stage_households(plan) }}
    ),
    {%- if plan.survey.persons %}

    popsmith_staged_persons as materialized (
        {{ popsmith.stage_persons(plan, 'popsmith_staged_households') }}
    ),
    {%- endif %}

    popsmith_zones as materialized (
        {{ popsmith.stage_zones(controls.geography, controls.subset) }}
    ),

    popsmith_incidence as materialized (
        {{ popsmith.stage_incidence(controls, 'popsmith_staged_households', 'popsmith_staged_persons') }}
    ),

    popsmith_targets as materialized (
        {{ popsmith.stage_targets(
            controls, 'popsmith_zones', 'popsmith_staged_households', 'popsmith_incidence', whole_totals
        ) }}
    ),
{%- endmacro %}
