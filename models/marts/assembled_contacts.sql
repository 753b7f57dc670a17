{{ config(enabled=popsmith.has_setting('assemble')) }}

{{ popsmith.from_plan(
    popsmith.assembled_contacts,
    ref('popsmith', 'assembled_persons'),
    popsmith.assemble_ref('assemble_network', 'network'),
) }}
