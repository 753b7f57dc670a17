{{ config(enabled=popsmith.has_setting('checks.drift')) }}

{{ popsmith.configured_checks(
    'drift', popsmith.setting('checks.drift'), popsmith.test_drift_below
) }}
