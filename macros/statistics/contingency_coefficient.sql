{% macro contingency_coefficient(relation, column_x, column_y, weight=none, by=[]) -%}
    {%- set labels = {
        'x': popsmith.without_nan(popsmith.spliced_value(column_x)),
        'y': popsmith.without_nan(popsmith.spliced_value(column_y)),
    } -%}
    {%- set rows = popsmith.weighted_rows(relation, weight, by, more=labels, reads=[column_x, column_y]) -%}
    {{ popsmith.group_measure(popsmith.contingency(rows), 'contingency') }}
{%- endmacro %}
