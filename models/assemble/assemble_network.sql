{{ config(enabled=popsmith.has_setting('assemble.network')) }}

{% set people = ref('popsmith', 'assemble_people') %}
{% set plan = popsmith.stored_plan() %}

{% if plan %}
{% set options = popsmith.assemble_options(
    'social_network', plan.assemble.network[0].arguments, {'people': people | string}
) %}
{{ popsmith.friendships(people | string, options) }}
{% endif %}
