{{ config(enabled=popsmith.has_setting('assemble')) }}

{% set persons = ref('popsmith', 'assembled_persons') %}
{% set plan = popsmith.stored_plan() %}

{% if plan %}
select household_id, {{ popsmith.identifiers(plan.assemble.by) }} count(*) as household_size
from {{ persons }}
group by all
{% endif %}
