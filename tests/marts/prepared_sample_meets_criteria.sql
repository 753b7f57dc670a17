{{ config(enabled=popsmith.has_setting('prepare')) }}

{{ popsmith.from_preparation(popsmith.preparation_violations, ref('popsmith', 'prepared_sample')) }}
