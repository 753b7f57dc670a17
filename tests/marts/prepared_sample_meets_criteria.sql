{{ config(enabled=popsmith.has_setting('prepare')) }}

{% set sample = ref('popsmith', 'prepared_sample') %}
{% set plan = popsmith.stored_plan('prepare_plan') %}

{% if plan %}
{{ popsmith.preparation_violations(plan, sample) }}
{% else %}
select 1 as dry_run where false
{% endif %}
