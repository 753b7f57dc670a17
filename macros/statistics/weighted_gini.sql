{% macro weighted_gini(relation, column, weight=none, by=[]) -%}
    select {{ popsmith.by_columns() }}, {{ popsmith.gini_of() }} as gini
    from ({{ popsmith.distribution(popsmith.weighted_rows(relation, weight, by, {'x': column})) }}) as observed
    group by observed.grp
    order by observed.grp
{%- endmacro %}
