{# A query's rows as plain dicts, lists and numbers, which dbt's own result tables are not. #}
{% macro fetch(query) -%}
    {{ return(fromjson(
        run_query('select coalesce(to_json(list(fetched)), \'[]\')::varchar from (' ~ query ~ ') as fetched').rows[0][0]
    )) }}
{%- endmacro %}
