{{ config(enabled=popsmith.has_setting('prepare')) }}

{{ popsmith.from_preparation(popsmith.preparation_crosstabs, ref('popsmith', 'prepare_rows')) }}
