{{ config(enabled=popsmith.has_setting('assemble.employers')) }}

{{ popsmith.test_within_capacity(
    ref('popsmith', 'assembled_persons'),
    ref('popsmith', 'assembled_employers'),
    {'employer_id': 'employer_id'},
    'staff',
) }}
