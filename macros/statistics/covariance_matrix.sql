{% macro covariance_matrix(relation, columns, weight=none, by=[]) -%}
    {%- set pairs = popsmith.column_pairs(relation, columns, weight, by, 'double') -%}
    {{ popsmith.pair_matrix(popsmith.moments(pairs), columns, 'covariance') }}
{%- endmacro %}
