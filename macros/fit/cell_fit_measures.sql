{% macro cell_fit_measures(relation, target='target', achieved='achieved', within=[]) -%}
    select
        own.*,
        abs(y - x) as tae,
        abs(y - x) / nullif(2 * part_total, 0) as pm,
        scored.z,
        scored.z * scored.z as zsq,
        scored.z * scored.z / {{ popsmith.chi_square_critical(1) }} as rzsq,
        scored.zm,
        scored.zm * scored.zm as zmsq
    from ({{ popsmith.scored_cells(
        popsmith.fit_rows(relation, target, achieved, within, [], {'own': 'struct_pack(*columns(source.*))'})
    ) }}) as scored
{%- endmacro %}
