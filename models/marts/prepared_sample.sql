{{ config(enabled=popsmith.has_setting('prepare')) }}

{{ popsmith.from_preparation(popsmith.prepared_sample, ref('popsmith', 'prepare_rows')) }}
