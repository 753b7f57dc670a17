{# An aggregate over `distribution`. The slack lets three weights of 0.1 in ten reach 0.3. #}
{% macro quantile_of(prob) -%}
    if({{ prob }} >= 1, max(x), min(x) filter (where cumulative >= {{ prob }} * (1 - 1e-14)))
{%- endmacro %}
