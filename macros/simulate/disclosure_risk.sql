{% macro disclosure_risk(relation, survey, keys) -%}
    {{ popsmith.replicated_uniques(relation, 1, survey, popsmith.as_list(keys)) }}
{%- endmacro %}
