{{ config(enabled=popsmith.has_setting('prepare')) }}

{{ popsmith.from_preparation(popsmith.preparation_attributes, ref('popsmith', 'prepare_rows')) }}
