{{ config(enabled=popsmith.has_setting('assemble')) }}

{{ popsmith.from_plan(
    popsmith.assembled_homes,
    ref('popsmith', 'assemble_people'),
    ref('popsmith', 'assemble_couples'),
) }}
