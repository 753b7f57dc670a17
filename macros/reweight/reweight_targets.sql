{% macro reweight_targets(plan, zones) -%}
    {{ popsmith.stage_targets(plan.reweight, zones, whole_totals=plan.reweight.integerise != 'none') }}
{%- endmacro %}
