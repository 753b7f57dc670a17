{# A whole relation as one list of structs: an argument of a table function. #}
{% macro pack(relation, columns) -%}
    (select list(struct_pack({{ columns | join(', ') }})) from {{ relation }})
{%- endmacro %}
