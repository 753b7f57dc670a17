{# For a call block that selects a table UDF's `answer`: its rows beside the other columns, or its refusal. #}
{% macro udf_rows() -%}
    select * exclude (answer), unnest(if(answer.error is null, answer.rows, error(answer.error)), max_depth := 2)
    from (
        {{- caller() -}}
    )
{%- endmacro %}
