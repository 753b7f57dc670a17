{# Like `fit_step`, for zones: the cells are the household sizes of each region. #}
{% macro fit_zones(step) -%}
    with cells as materialized (
        {{ popsmith.step_cells(step) }}
    ),

    outcomes as materialized (
        {{ popsmith.zone_counts(step, 'select key_2 from cells') }}
    ),

    stock as (
        select
            cell,
            {{ "coalesce(key_2::varchar, 'NULL')" if step.region else "'all'" }} as region,
            key_1 as size,
            n_rows as households
        from cells
    ),

    fitted as materialized (
        select unnest(popsmith_allocate_zones(
            {{ popsmith.pack('stock', ['cell', 'region', 'size', 'households']) }},
            {{ popsmith.pack('outcomes', ['outcome', 'region', 'label', 'households', 'persons']) }},
            {{ popsmith.literal(tojson(step)) }}
        ), max_depth := 2)
    )

    select
        (select list(cells) from cells) as cells,
        (select list(outcomes) from outcomes) as outcomes,
        intervals,
        {{ popsmith.bucket_count('intervals') }} as buckets,
        notes
    from fitted
{%- endmacro %}
