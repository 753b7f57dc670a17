{% macro reweight_incidence(plan, households, persons) -%}
    {{ popsmith.stage_incidence(plan.reweight, households, persons) }}
{%- endmacro %}
