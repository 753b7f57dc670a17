{#
    dbt calls this for popsmith's own nodes only. Where the project puts them in a schema with its
    own models, the internal ones get a prefix. The project's own macro still has the last word.
#}
{% macro generate_alias_name(custom_alias_name=none, node=none) -%}
    {%- set is_internal = node.resource_type == 'model' and node.fqn[1] != 'marts' -%}
    {%- if is_internal and not custom_alias_name and 'popsmith' not in node.schema | lower -%}
        {%- set custom_alias_name = 'popsmith_' ~ node.name -%}
    {%- endif -%}
    {%- set host_macros = context.get(project_name, {}) if project_name != 'popsmith' else {} -%}
    {{ return(host_macros.get('generate_alias_name', dbt.generate_alias_name)(custom_alias_name, node)) }}
{%- endmacro %}
