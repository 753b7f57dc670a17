{{ config(enabled=popsmith.settings() is not none) }}

{% set own = graph.nodes.values() | selectattr('package_name', 'eq', 'popsmith') if execute else [] %}
{% set checked = popsmith.ask_python(
    'project:checked_settings', {'settings': popsmith.settings(), 'models': own | map(attribute='name') | list}
) %}

select {{ popsmith.literal(tojson(checked)) }} as settings
