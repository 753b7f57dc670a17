{% macro contingency_coefficient(relation, column_x, column_y, weight=none, by=[]) -%}
    {%- set labels = {'x': popsmith.spliced_value(column_x), 'y': popsmith.spliced_value(column_y)} -%}
    {%- set rows = popsmith.weighted_rows(relation, weight, by, more=labels) -%}
    {{ popsmith.group_measure(popsmith.contingency(rows), 'contingency') }}
{%- endmacro %}
