{{ config(enabled=popsmith.has_setting('assemble')) }}

{% set persons = ref('popsmith', 'assembled_persons') %}
{% set network = popsmith.ref_with('assemble.network', 'assemble_network') %}
{% set plan = popsmith.stored_plan() %}

{% if plan %}
{{ popsmith.contact_layers(persons | string, network, **plan.assemble.contacts[0].arguments) }}
{% endif %}
