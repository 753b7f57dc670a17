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
        {% call popsmith.udf_rows() %}
        select popsmith_allocate_zones(
            {{ popsmith.pack('stock', ['cell', 'region', 'size', 'households']) }},
            {{ popsmith.pack('outcomes', ['outcome', 'region', 'label', 'households', 'persons']) }},
            {{ popsmith.literal(tojson(step)) }}
        ) as answer
        {% endcall %}
    )

    select
        (select list(cells) from cells) as cells,
        (select list(outcomes) from outcomes) as outcomes,
        intervals,
        {{ popsmith.bucket_count('intervals') }} as buckets,
        notes
    from fitted
{%- endmacro %}


{# The zones step's table, checked and numbered, with each zone's region as `regions` spells it. #}
{% macro zone_counts(step, regions) -%}
    {%- set table, zone = step.table, popsmith.identifier(step.columns[0]) -%}
    {%- set region = popsmith.identifier(step.region_column) if step.region else none -%}
    with popsmith_table as materialized (
        select * from {{ table.sql }}
    )

    select
        row_number() over (order by listed.{{ zone }}) - 1 as outcome,
        listed.{{ zone }} as value_1,
        listed.{{ zone }}::varchar as label,
        {%- for level in ('household', 'person') %}
        {%- set column = step.counts.get(level) %}
        {{ 'try_cast(listed.' ~ popsmith.identifier(column) ~ ' as double)' if column else '0.0' }} as {{ level }}s,
        {%- endfor %}
        {{ 'codes.given' if region else "'all'" }} as region
    from popsmith_table as listed
    {%- if region %}
    left join ({{ popsmith.match_labels(
        regions, 'select ' ~ region ~ ' from popsmith_table',
        "column '" ~ step.region ~ "' of the population", "column '" ~ step.region_column ~ "' of " ~ table.name,
        'all', 'Add the zones of those regions.'
    ) }}) as codes on listed.{{ region }}::varchar = codes.known
    {%- endif %}
    where
        {{ popsmith.refuse_bad_keys('popsmith_table', zone, "column '" ~ step.columns[0] ~ "' of " ~ table.name) }}
        {%- for column in step.counts.values() %}
        and {{ popsmith.refuse_bad_counts('popsmith_table', column, table.name) }}
        {%- endfor %}
{%- endmacro %}
