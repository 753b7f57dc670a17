{{ config(enabled=popsmith.has_setting('prepare')) }}

{% set rows = ref('popsmith', 'prepare_rows') %}
{% set plan = popsmith.stored_plan('prepare_plan') %}

{% if plan %}
{{ popsmith.preparation_crosstabs(plan, rows) }}
{% endif %}
