{{ config(enabled=popsmith.runs_simulate()) }}

{{ popsmith.from_plan(popsmith.simulated_disclosure_risk, popsmith.simulate_inputs('simulated_person')) }}
