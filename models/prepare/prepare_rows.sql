{{ config(enabled=popsmith.has_setting('prepare')) }}

{% set plan = popsmith.stored_plan('prepare_plan') %}

{% if plan %}
{{ popsmith.audited_rows(plan) }}
{% endif %}
