{{ config(enabled=popsmith.has_setting('prepare')) }}

{{ popsmith.from_preparation(popsmith.preparation_audit, ref('popsmith', 'prepare_rows')) }}
