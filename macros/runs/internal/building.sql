{# What the materializations do first. The model and its log entry then share one transaction. #}
{% macro begin_model(kind) -%}
    {%- set existing = load_cached_relation(this) -%}
    {{ run_hooks(pre_hooks, inside_transaction=false) }}
    {{ run_hooks(pre_hooks, inside_transaction=true) }}
    {%- if existing is not none and existing.type != kind %}{% do adapter.drop_relation(existing) %}{% endif -%}
{%- endmacro %}


{% macro end_model(kind) -%}
    {%- set relation = this.incorporate(type=kind) -%}
    {{ run_hooks(post_hooks, inside_transaction=true) }}
    {%- do persist_docs(relation, model) -%}
    {%- do adapter.commit() -%}
    {{ run_hooks(post_hooks, inside_transaction=false) }}
    {{ return({'relations': [relation]}) }}
{%- endmacro %}


{#
    A statement that fails unless `relation` has the columns of the model's contract, if it has one.
    dbt's own check binds the model's query a second time, and takes as long as building a small mart.
#}
{% macro check_contract(relation) -%}
    {%- if config.get('contract').enforced -%}
    {%- set columns = "select concat_ws(' ', row_number() over (), column_name, column_type)" -%}
    with built as (
        {{ columns }} from (describe from {{ relation }})
    ),

    declared as (
        {{ columns }}
        from (
            describe select
            {%- for name, column in model.columns.items() %}
                null::{{ column.data_type }} as {{ popsmith.identifier(name) }},
            {%- endfor %}
        )
    )

    select {{ popsmith.refuse(
        '(from built except from declared) union all (from declared except from built)',
        model.name ~ ' and its contract differ in the place, name or type of these columns',
        'Change the model or its YAML.'
    ) }};
    {%- endif -%}
{%- endmacro %}
