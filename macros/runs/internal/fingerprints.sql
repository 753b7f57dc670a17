{# One row: `fingerprint`, which depends on the columns and values but not on row order, and `row_count`. #}
{% macro fingerprint(relation) -%}
    select
        md5(concat_ws(
            '/',
            (select to_json(list([column_name, column_type] order by column_name)) from (describe from {{ relation }})),
            count(*),
            sum(hash(hash(*columns(*))))
        )) as fingerprint,
        count(*) as row_count
    from {{ relation }}
{%- endmacro %}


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
