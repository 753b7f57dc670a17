{{ config(enabled=popsmith.has_setting('assemble')) }}

{{ popsmith.from_plan(
    popsmith.assembled_people,
) }}
