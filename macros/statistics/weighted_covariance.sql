{% macro weighted_covariance(relation, column_x, column_y, weight=none, by=[]) -%}
    {%- set rows = popsmith.weighted_rows(relation, weight, by, {'x': column_x, 'y': column_y}) -%}
    {{ popsmith.group_measure(popsmith.moments(rows), 'covariance') }}
{%- endmacro %}
