{{ config(enabled=popsmith.runs_simulate()) }}

{{ popsmith.from_plan(popsmith.count_copies, ref('popsmith', 'stg_households')) }}
