{{ config(enabled=popsmith.settings() is not none) }}

{% set checked = popsmith.ask_python('settings.project:checked_settings', {'settings': popsmith.settings()}) %}
{% if checked %}{% do popsmith.require_checked_relations(checked.checks) %}{% endif %}

select {{ popsmith.literal(tojson(checked)) }} as settings
