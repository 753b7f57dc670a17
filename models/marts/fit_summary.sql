{{ config(enabled=popsmith.population_cells() | length > 0) }}

{{ popsmith.fit_by_scope(
    ref('popsmith', 'fit_cells'),
    popsmith.from_plan(
        popsmith.zone_distances, ref('popsmith', 'reweight_zones'), ref('popsmith', 'reweight_solution')
    ) if popsmith.runs_reweight() else none,
) }}
