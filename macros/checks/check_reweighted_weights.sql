{% macro check_reweighted_weights(plan, weights) -%}
    {%- set bounds = plan.reweight.bounds -%}
    ({{ popsmith.test_weights_within_bounds(weights, 'real_weight', **bounds) }})
    {%- if plan.reweight.integerise != 'none' %}
    union all
    ({{ popsmith.test_weights_within_bounds(weights, 'integer_weight', **bounds) }})
    {%- endif %}
{%- endmacro %}
