{{ config(enabled=popsmith.has_setting('prepare')) }}

{{ popsmith.from_preparation(popsmith.audited_rows) }}
