{{ config(enabled=popsmith.runs_simulate() and popsmith.has_setting('survey.persons')) }}

{{ popsmith.test_households_intact(ref('popsmith', 'simulated_persons'), ref('popsmith', 'simulated_households')) }}
