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
