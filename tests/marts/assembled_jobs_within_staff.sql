{{ config(enabled=popsmith.has_setting('assemble.employers')) }}

{% set persons = ref('popsmith', 'assembled_persons') %}
{% set employers = ref('popsmith', 'assembled_employers') %}

{% if not flags.EMPTY %}
{{ popsmith.test_within_capacity(persons, employers, {'employer_id': 'employer_id'}, 'staff') }}
{% else %}
select 1 as dry_run where false
{% endif %}
