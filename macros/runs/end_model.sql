{% macro end_model(kind) -%}
    {%- set relation = this.incorporate(type=kind) -%}
    {{ run_hooks(post_hooks, inside_transaction=true) }}
    {%- do persist_docs(relation, model) -%}
    {%- do adapter.commit() -%}
    {{ run_hooks(post_hooks, inside_transaction=false) }}
    {{ return({'relations': [relation]}) }}
{%- endmacro %}
