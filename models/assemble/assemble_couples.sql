{{ config(enabled=popsmith.has_setting('assemble')) }}

{{ popsmith.from_plan(
    popsmith.assembled_couples,
    ref('popsmith', 'assemble_people'),
) }}
