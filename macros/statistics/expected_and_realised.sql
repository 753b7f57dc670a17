{% macro expected_and_realised(
    original, synthetic, columns, weight=none, by=[], missing='drop', synthetic_weight=none
) -%}
    with popsmith_counts as (
        select *, true as is_original from ({{ popsmith.cell_counts(original, columns, weight, by) }})
        union all
        select *, false from ({{ popsmith.cell_counts(synthetic, columns, synthetic_weight, by) }})
    ),

    filled as (
        select
            cells.*,
            coalesce(sum(w) filter (where is_original), 0) as expected,
            coalesce(sum(w) filter (where not is_original), 0) as realised
        from ({{ popsmith.table_cells('popsmith_counts', columns, missing) }}) as cells
        left join popsmith_counts as counts
            on cells.grp is not distinct from counts.grp and cells.cell is not distinct from counts.cell
        group by all
    )

    select {{ popsmith.by_columns() }}, cell.*, filled.expected, filled.realised
    from filled
    order by filled.grp, filled.cell
{%- endmacro %}
