{% macro correlation_matrix(relation, columns, weight=none, by=[], complete=false) -%}
    {%- set pairs = popsmith.column_pairs(relation, columns, weight, by, 'double') -%}
    {{ popsmith.pair_matrix(popsmith.correlations(pairs, complete), columns, 'correlation') }}
{%- endmacro %}
