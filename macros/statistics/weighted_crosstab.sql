{% macro weighted_crosstab(relation, columns, weight=none, by=[], missing='drop') -%}
    with popsmith_counts as (
        {{ popsmith.cell_counts(relation, columns, weight, by) }}
    ),

    filled as (
        select cells.*, coalesce(counts.w, 0) as w
        from ({{ popsmith.table_cells('popsmith_counts', columns, missing) }}) as cells
        left join popsmith_counts as counts
            on cells.grp is not distinct from counts.grp and cells.cell is not distinct from counts.cell
    )

    select {{ popsmith.by_columns() }}, cell.*, filled.w as count
    from filled
    order by filled.grp, filled.cell
{%- endmacro %}
