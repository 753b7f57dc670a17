{{ config(enabled=popsmith.runs_simulate()) }}

{{ popsmith.from_plan(popsmith.simulated_fit, popsmith.simulate_inputs('simulated_person')) }}
