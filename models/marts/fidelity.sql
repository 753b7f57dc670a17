{{ config(enabled=popsmith.runs_simulate()) }}

{{ popsmith.from_plan(popsmith.simulated_fidelity, popsmith.simulate_inputs('simulated_person')) }}
