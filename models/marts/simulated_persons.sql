{{ config(enabled=popsmith.runs_simulate() and popsmith.has_setting('survey.persons')) }}

{{ popsmith.from_plan(popsmith.simulated_population, popsmith.simulate_inputs('annealed'), 'person') }}
