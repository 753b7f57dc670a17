{# The enabled models whose builds are logged, by unique id. #}
{% macro tracked_models() -%}
    {%- set models = {} -%}
    {%- for id, node in graph.nodes.items() if node.resource_type == 'model' -%}
        {%- if node.config.materialized in ('popsmith_work', 'popsmith_mart') -%}
            {%- do models.update({id: node}) -%}
        {%- endif -%}
    {%- endfor -%}
    {{ return(models) }}
{%- endmacro %}


{# The tracked `models`, and the error-level data tests that read one, as Python judges them. #}
{% macro gating_nodes(models) -%}
    {%- set nodes = {} -%}
    {%- for id, node in graph.nodes.items() if id in models or (
        node.resource_type == 'test' and node.config.enabled and node.config.severity | lower == 'error'
        and node.depends_on.nodes | select('in', models) | list
    ) -%}
        {%- do nodes.update({id: {'kind': node.resource_type, 'name': node.name, 'parents': node.depends_on.nodes}}) -%}
    {%- endfor -%}
    {{ return(nodes) }}
{%- endmacro %}


{# A hook cannot `ref` a model that may be disabled, so it names the model's relation itself. #}
{% macro node_relation(node) -%}
    {{ return(api.Relation.create(node.database, node.schema, node.alias)) }}
{%- endmacro %}


{% macro settings_digest() -%}
    {{ return(local_md5(tojson([popsmith.settings(), var('popsmith_data_folder', none), popsmith.version()]))) }}
{%- endmacro %}
