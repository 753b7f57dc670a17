{{ config(enabled=popsmith.population_cells() | length > 0) }}

{{ popsmith.test_hard_totals_exact(ref('popsmith', 'fit_cells')) }}
