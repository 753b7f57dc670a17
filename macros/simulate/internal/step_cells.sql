{# The population's distinct combinations of a step's keys, numbered from 0, with their sizes. #}
{% macro step_cells(step) -%}
    select *, row_number() over (order by {{ popsmith.step_keys(step) }} n_rows) - 1 as cell
    from (
        {%- if step.cells_from %}
        {#- An earlier fit lists them, which saves a pass over the population. #}
        select
            {%- for field in step.cells_from.fields %}
            piece.{{ field }} as key_{{ loop.index }},
            {%- endfor %}
            count(*) as n_rows
        from ({{ popsmith.fit_pieces(step.cells_from.fit) }}) as piece
        {%- else %}
        select {{ popsmith.step_keys(step, 'population') }} count(*) as n_rows
        from {{ step.population }} as population
        {%- endif %}
        group by all
    )
    {%- if step.kind == 'components' %}
    {#- A total that is 0 or NULL needs no donor. Testing n_rows keeps the filter above the grouping. #}
    where key_1 * n_rows <> 0
    {%- endif %}
{%- endmacro %}


{# The columns that make a step's cells, as key_1, key_2, ..., each followed by a comma. #}
{% macro step_keys(step, table=none) -%}
    {%- for variable in step.variables -%}
        {{ table ~ '.' ~ popsmith.identifier(variable.column) ~ ' as ' if table }}key_{{ loop.index }},{{ ' ' }}
    {%- endfor -%}
{%- endmacro %}


{# A fit's intervals of (0, 1), each with its cell's columns and its outcome's. #}
{% macro fit_pieces(fit) -%}
    select intervals.lower, intervals.upper, cells.*, outcomes.*
    from (select unnest(intervals, max_depth := 2) from {{ fit }}) as intervals
    inner join (select unnest(cells, max_depth := 2) from {{ fit }}) as cells on intervals.owner = cells.cell
    inner join (select unnest(outcomes, max_depth := 2) from {{ fit }}) as outcomes using (outcome)
{%- endmacro %}


{# SQL for how many buckets leave most of them inside a single one of a list's intervals. Owners count from 0. #}
{% macro bucket_count(intervals) -%}
    coalesce(2 * 2 ** floor(log2(greatest(len({{ intervals }}) / ({{ intervals }}[-1].owner + 1), 1))), 1)
{%- endmacro %}
