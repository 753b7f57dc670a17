{# The models that are missing, older than a parent, or built with other settings or inputs. #}
{% macro stale_models(store, models, builds) -%}
    {%- set stale, digest = [], popsmith.settings_digest() -%}
    {%- for id, node in models.items() -%}
        {%- set parents = builds.values() | selectattr('model', 'in', node.depends_on.nodes) -%}
        {%- if id not in builds or builds[id].settings_digest != digest
            or parents | selectattr('run_id', 'gt', builds[id].run_id) | list -%}
            {%- do stale.append(node.name) -%}
        {%- endif -%}
    {%- endfor -%}

    {#- Models from several invocations may each have read another state of the user's tables. -#}
    {%- if not stale and builds.values() | map(attribute='run_id') | unique | list | length > 1 -%}
        {%- set stored = popsmith.node_relation(models['model.popsmith.stg_plan']) -%}
        {%- set plan = fromjson(popsmith.fetch('select plan from ' ~ stored)[0].plan) -%}
        {%- set query = 'select 1 from ' ~ stored ~ ' where inputs <> ' ~ popsmith.input_fingerprints(plan) -%}
        {%- if popsmith.fetch(query) %}{% do stale.append('stg_plan') %}{% endif -%}
    {%- endif -%}
    {{ return(stale | sort) }}
{%- endmacro %}
