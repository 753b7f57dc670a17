{# A fit's intervals of (0, 1), each with its cell's columns and its outcome's. #}
{% macro fit_pieces(fit) -%}
    select intervals.lower, intervals.upper, cells.*, outcomes.*
    from (select unnest(intervals, max_depth := 2) from {{ fit }}) as intervals
    inner join (select unnest(cells, max_depth := 2) from {{ fit }}) as cells on intervals.owner = cells.cell
    inner join (select unnest(outcomes, max_depth := 2) from {{ fit }}) as outcomes using (outcome)
{%- endmacro %}
