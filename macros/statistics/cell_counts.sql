{# The weight `w` in each `grp` and `cell`, a struct of the columns' values. #}
{% macro cell_counts(relation, columns, weight, by) -%}
    select grp, cell, {{ popsmith.precise_sum('w') }} as w
    from ({{ popsmith.weighted_rows(relation, weight, by, more={'cell': ['struct_pack(', {'names': columns}, ')']}) }})
    group by grp, cell
{%- endmacro %}
