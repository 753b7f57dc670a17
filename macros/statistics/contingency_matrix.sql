{% macro contingency_matrix(relation, columns, weight=none, by=[]) -%}
    {%- set pairs = popsmith.column_pairs(relation, columns, weight, by, 'varchar') -%}
    {{ popsmith.pair_matrix(popsmith.contingency(pairs), columns, 'contingency') }}
{%- endmacro %}
