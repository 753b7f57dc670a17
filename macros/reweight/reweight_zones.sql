{% macro reweight_zones(plan) -%}
    {{ popsmith.stage_zones(plan.reweight.geography, plan.reweight.subset) }}
{%- endmacro %}
