{# A row for each warehouse function. #}
{% macro function_list() -%}
    select *
    from (
        values
        {%- for name, (required, optional) in popsmith.warehouse_functions().items() %}
            (
                {{ popsmith.literal(name) }},
                {{ popsmith.literal(popsmith.function_signature(name, required, optional)) }}
            ){{ ',' if not loop.last }}
        {%- endfor %}
    ) as functions (name, signature)
    order by name
{%- endmacro %}
