{{ config(enabled=popsmith.runs_simulate()) }}

{{ popsmith.from_plan(popsmith.fit_steps, popsmith.simulate_inputs('copies')) }}
