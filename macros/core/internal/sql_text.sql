{% macro as_list(value) -%}
    {%- if value is undefined %}{% do popsmith.require_given([value]) %}{% endif -%}
    {{ return([] if value is none else [value] if value is string else value | list) }}
{%- endmacro %}


{# Quoted columns, each followed by a comma, so that an empty list leaves valid SQL. #}
{% macro identifiers(names, table=none) -%}
    {%- for name in popsmith.as_list(names) -%}
        {{ table ~ '.' if table }}{{ popsmith.identifier(name) }},{{ ' ' }}
    {%- endfor -%}
{%- endmacro %}


{# A select list of every column but the package's own. #}
{% macro user_columns() -%}
    columns(lambda name: not starts_with(name, '_popsmith'))
{%- endmacro %}


{# A whole relation as one list of structs: an argument of a table function. #}
{% macro pack(relation, columns) -%}
    (select list(struct_pack({{ columns | join(', ') }})) from {{ relation }})
{%- endmacro %}
