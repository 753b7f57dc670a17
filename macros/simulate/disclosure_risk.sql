{% macro disclosure_risk(relation, survey, keys) -%}
    {%- do popsmith.require_columns(relation, popsmith.as_list(keys)) -%}
    {%- do popsmith.require_columns(survey, popsmith.as_list(keys)) -%}
    {{ popsmith.replicated_uniques(relation, 1, survey, popsmith.as_list(keys)) }}
{%- endmacro %}
