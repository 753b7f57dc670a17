{# Stops if the project configures some of popsmith's `nodes` in a way that cannot work. #}
{% macro require_usable_config(nodes) -%}
    {%- set models = [] -%}
    {%- for node in nodes if node.resource_type == 'model' and popsmith.storage(node) -%}
        {%- do models.append(
            {'name': node.name, 'materialized': node.config.materialized, 'database': node.database}
        ) -%}
    {%- endfor -%}
    {%- do popsmith.ask_python('runs.setup:check_models', {
        'models': models, 'database': popsmith.store().database_name, 'is_dry_run': flags.EMPTY or false
    }) -%}
{%- endmacro %}


{# Stops if the scenarios are unusable, or the settings still hold an env_var() call. #}
{% macro require_usable_settings() -%}
    {%- if not execute %}{{ return('') }}{% endif -%}
    {%- set written = popsmith.written_settings() -%}
    {%- set labels = popsmith.fetch('select distinct label from ' ~ popsmith.store().run_log ~ ' where not is_pruned')
        if popsmith.store_is_current() else [] -%}
    {%- do popsmith.ask_python('runs.setup:check_settings', {
        'settings': popsmith.settings(),
        'scenarios': popsmith.resolved(written.get('scenarios')) if written is mapping else none,
        'scenario': popsmith.scenario(),
        'labels': labels | map(attribute='label') | list,
    }) -%}
{%- endmacro %}
