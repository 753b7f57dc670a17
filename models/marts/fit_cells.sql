{{ config(enabled=popsmith.population_cells() | length > 0) }}

with cells as (
    {% for population, cells in popsmith.population_cells().items() %}
    select '{{ population }}' as population, *{{ ', null::double as standard_error' if population != 'reweighted' }}
    from {{ ref('popsmith', cells) }}
    {{ 'union all' if not loop.last }}
    {% endfor %}
),

numbered as materialized (
    select *, row_number() over () as place from ({{ popsmith.cell_measures('cells') }})
),

-- Z-scores compare shares within a part: one group of controls in one zone.
{% for weights, column in [('whole', 'achieved'), ('real', 'achieved_real')] %}
{{ weights }}_cells as (
    select
        place,
        struct_pack(population, geography, zone, control_group) as part,
        target as x,
        {{ column }} as y
    from numbered
    where {{ column }} is not null
),

{{ weights }}_scores as (
    {{ popsmith.scored_cells('from ' ~ weights ~ '_cells') }}
){{ ',' if not loop.last }}
{% endfor %}

select
    numbered.* exclude (place, standard_error),
    whole_scores.z,
    whole_scores.zm,
    real_scores.z as z_real,
    real_scores.zm as zm_real,
    numbered.standard_error,
    {{ popsmith.within_margin('coalesce(numbered.achieved, numbered.achieved_real) - numbered.target') }}
        as within_margin
from numbered
left join whole_scores on numbered.place = whole_scores.place
left join real_scores on numbered.place = real_scores.place
order by numbered.place
