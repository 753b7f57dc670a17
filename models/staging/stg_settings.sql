{{ config(enabled=popsmith.settings() is not none) }}

{% set checked = popsmith.ask_python('settings.project:checked_settings', {'settings': popsmith.settings()}) %}

select {{ popsmith.literal(tojson(checked)) }} as settings
