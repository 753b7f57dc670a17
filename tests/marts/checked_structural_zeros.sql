{{ config(enabled=popsmith.has_setting('checks.structural_zeros')) }}

{{ popsmith.configured_checks(
    'structural_zeros', popsmith.setting('checks.structural_zeros'), popsmith.test_no_structural_zeros
) }}
