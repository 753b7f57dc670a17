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
