{# The error-level data tests that read a tracked model, each with those models. #}
{% macro gating_tests(models) -%}
    {%- set tests = {} -%}
    {%- for id, node in graph.nodes.items() if node.resource_type == 'test' and node.config.enabled -%}
        {%- set parents = node.depends_on.nodes | select('in', models) | list -%}
        {%- if parents and node.config.severity | lower == 'error' %}{% do tests.update({id: parents}) %}{% endif -%}
    {%- endfor -%}
    {{ return(tests) }}
{%- endmacro %}
