{{ config(enabled=popsmith.has_setting('assemble.couples')) }}

{{ popsmith.from_plan(
    popsmith.assembled_gaps,
    ref('popsmith', 'assemble_people'),
    ref('popsmith', 'assemble_couples'),
) }}
