{{ config(enabled=popsmith.has_setting('assemble')) }}

{{ popsmith.from_plan(
    popsmith.assembled_places,
    ref('popsmith', 'assemble_people'),
    ref('popsmith', 'assemble_homes'),
    popsmith.assemble_ref('assembled_employers', 'employers'),
) }}
