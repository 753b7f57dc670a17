{# A hook cannot `ref` a model that may be disabled, so it names the model's relation itself. #}
{% macro node_relation(node) -%}
    {{ return(api.Relation.create(node.database, node.schema, node.alias)) }}
{%- endmacro %}
