{% macro weighted_variance(relation, column, weight=none, by=[]) -%}
    {%- set rows = 'select *, x as y from (' ~ popsmith.weighted_rows(relation, weight, by, {'x': column}) ~ ')' -%}
    {{ popsmith.group_measure(popsmith.moments(rows), 'variance') }}
{%- endmacro %}
