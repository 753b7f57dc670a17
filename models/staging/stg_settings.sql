-- The header is there for `state:modified`, which sees a model's config but not the vars.
{{ config(enabled=popsmith.settings() is not none, sql_header='/* ' ~ popsmith.settings_digest() ~ ' */') }}

{% set own = graph.nodes.values() | selectattr('package_name', 'eq', 'popsmith') | list if execute else [] %}
{% do popsmith.require_usable_config(own) %}
{% do popsmith.require_usable_settings() %}
{% set checked = popsmith.ask_python(
    'project:checked_settings', {'settings': popsmith.settings(), 'models': own | map(attribute='name') | list}
) %}

select {{ popsmith.literal(tojson(checked)) }} as settings
