{% macro weighted_correlation(relation, column_x, column_y, weight=none, by=[], complete=false) -%}
    {%- set rows = popsmith.weighted_rows(relation, weight, by, {'x': column_x, 'y': column_y}) -%}
    {{ popsmith.group_measure(popsmith.correlations(rows, complete), 'correlation') }}
{%- endmacro %}
