{{ config(enabled=popsmith.has_setting('assemble.employers')) }}

{{ popsmith.from_plan(
    popsmith.assembled_employers,
) }}
