{{ config(enabled=popsmith.has_setting('assemble')) }}

{{ popsmith.from_plan(
    popsmith.assembled_fit,
    ref('popsmith', 'assembled_persons'),
    popsmith.assemble_ref('assemble_gaps', 'couples'),
) }}
