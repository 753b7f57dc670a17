{{ config(enabled=popsmith.runs_simulate() and popsmith.has_setting('simulate.anneal')) }}

{{ popsmith.from_plan(popsmith.anneal_population, popsmith.simulate_inputs('pool')) }}
