{% macro contingency_coefficient(relation, column_x, column_y, weight=none, by=[]) -%}
    {%- set labels = {'x': [{'names': [column_x]}], 'y': [{'names': [column_y]}]} -%}
    {%- set rows = popsmith.weighted_rows(relation, weight, by, more=labels) -%}
    {{ popsmith.group_measure(popsmith.contingency(rows), 'contingency') }}
{%- endmacro %}
