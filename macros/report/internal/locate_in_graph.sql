{# Like `locate`, for a hook, where dbt allows no `ref` that it has not seen while parsing. #}
{% macro locate_in_graph(table) -%}
    {%- for node in graph.nodes.values() if node.resource_type in ('model', 'seed', 'snapshot')
        and table in (node.name, node.package_name ~ ':' ~ node.name) -%}
        {{ return({'relation': popsmith.node_relation(node)}) }}
    {%- endfor -%}
    {{ return(popsmith.locate(table)) }}
{%- endmacro %}
