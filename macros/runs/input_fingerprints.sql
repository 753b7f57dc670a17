{# SQL for a list with the name, fingerprint and row count of each table that a plan reads. #}
{% macro input_fingerprints(plan) -%}
    list_sort([
        {%- for name, table in (plan.inputs if plan else {}).items() %}
        (
            select {'name': {{ popsmith.literal(name) }}, 'fingerprint': fingerprint, 'row_count': row_count}
            from ({{ popsmith.fingerprint(table) }})
        ),
        {%- endfor %}
    ]::struct(name varchar, fingerprint varchar, row_count bigint)[])
{%- endmacro %}
