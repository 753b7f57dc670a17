{{ config(enabled=popsmith.runs_simulate()) }}

{{ popsmith.from_plan(popsmith.simulated_population, popsmith.simulate_inputs('annealed'), 'household') }}
