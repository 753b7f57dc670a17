{# A select of `part` and what an assemble UDF returns for the rows of each part. #}
{% macro solve_by_part(function, rows, columns, options) -%}
    select part, unnest(popsmith_{{ function }}(
        list(struct_pack({{ columns | join(', ') }})), [{'name': part}], {{ popsmith.literal(tojson(options)) }}
    ), recursive := true)
    from {{ rows }}
    group by part
{%- endmacro %}
