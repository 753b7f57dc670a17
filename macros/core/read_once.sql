{# The one text that a query gives, which must not change for the rest of this dbt invocation. #}
{% macro read_once(query) -%}
    {#- dbt gives each model a context of its own, but the same graph. -#}
    {%- set known = graph.get('nodes', {}).get('model.popsmith.runs', {}).setdefault('read_once', {}) -%}
    {%- set key = invocation_id ~ ' ' ~ query -%}
    {%- if key not in known %}{% do known.update({key: run_query(query).rows[0][0]}) %}{% endif -%}
    {{ return(known[key]) }}
{%- endmacro %}
