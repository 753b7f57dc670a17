{% macro weighted_gini(relation, column, weight=none, by=[]) -%}
    select grp.*, {{ popsmith.gini_of() }} as gini
    from ({{ popsmith.distribution(popsmith.weighted_rows(relation, weight, by, {'x': column})) }}) as observed
    group by observed.grp
    order by observed.grp
{%- endmacro %}
