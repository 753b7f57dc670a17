{#
    One row: for each household size and region, the interval of (0, 1) that leads to each zone.
    Each row of `households` stands for `copies` of them.
#}
{% macro fit_zones(step, households, copies=1) -%}
    with cells as materialized (
        select *, row_number() over (order by size, region) - 1 as cell
        from (
            select
                _popsmith_persons as size,
                {{ popsmith.identifier(step.region) if step.region else "'all'" }} as region,
                sum({{ copies }})::bigint as households
            from {{ households }}
            group by 1, 2
        )
    ),

    outcomes as materialized (
        {{ popsmith.zone_counts(step, 'select region from cells') }}
    ),

    stock as (
        select * replace (coalesce(region::varchar, 'NULL') as region) from cells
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
        {#- So many that most lie inside a single interval. #}
        coalesce(2 * 2 ** floor(log2(greatest(len(intervals) / (intervals[-1].owner + 1), 1))), 1) as buckets,
        notes
    from fitted
{%- endmacro %}


{#
    `source` with the zone that each row's draw leads to. Intervals are repeated for the buckets of
    (0, 1) that they touch, so that a hash join finds them, with no search through a list.
#}
{% macro with_zone(source, step, fit) -%}
    {%- set draw, buckets = 'population._popsmith_zone_draw', '(select buckets from ' ~ fit ~ ')' -%}
    select population.*, piece.zone as {{ popsmith.identifier(step.columns[0]) }}
    from {{ source }} as population
    left join (
        select
            lower, upper, cells.size, cells.region, outcomes.zone,
            unnest(range(floor(lower * {{ buckets }})::bigint, ceil(upper * {{ buckets }})::bigint)) as bucket
        from (select unnest(intervals, max_depth := 2) from {{ fit }}) as intervals
        inner join (select unnest(cells, max_depth := 2) from {{ fit }}) as cells on intervals.owner = cells.cell
        inner join (select unnest(outcomes, max_depth := 2) from {{ fit }}) as outcomes using (outcome)
    ) as piece
        on floor({{ draw }} * {{ buckets }})::bigint = piece.bucket
        and population._popsmith_persons = piece.size
        {%- if step.region %}
        and population.{{ popsmith.identifier(step.region) }} is not distinct from piece.region
        {%- endif %}
        and {{ draw }} >= piece.lower and {{ draw }} < piece.upper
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
        listed.{{ zone }} as zone,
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
