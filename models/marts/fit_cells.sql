{{ config(enabled=popsmith.population_cells() | length > 0) }}

with cells as (
    {% for population, cells in popsmith.population_cells().items() %}
        select
            '{{ population }}' as population,
            *
        from {{ ref('popsmith', cells) }}
        {{ 'union all' if not loop.last }}
    {% endfor %}
)

select * from ({{ popsmith.with_z_scores(popsmith.cell_measures('cells')) }})
