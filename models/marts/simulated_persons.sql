{{ config(enabled=popsmith.runs_simulate() and popsmith.has_setting('survey.persons')) }}

-- Its data test needs the households, so selecting this model has to build them.
-- depends_on: {{ ref('popsmith', 'simulated_households') }}

{{ popsmith.from_plan(popsmith.simulated_population, popsmith.simulate_inputs('annealed'), 'person') }}
