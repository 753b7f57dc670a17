{{ config(enabled=popsmith.has_setting('assemble.network')) }}

{{ popsmith.from_plan(
    popsmith.assembled_network,
    ref('popsmith', 'assemble_people'),
) }}
