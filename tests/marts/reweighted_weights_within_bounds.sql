{{ config(enabled=popsmith.runs_reweight()) }}

{{ popsmith.from_plan(popsmith.check_reweighted_weights, ref('popsmith', 'reweighted_weights')) }}
