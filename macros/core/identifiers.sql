{# Quoted columns, each followed by a comma, so that an empty list leaves valid SQL. #}
{% macro identifiers(names, table=none) -%}
    {%- for name in popsmith.as_list(names) -%}
        {{ table ~ '.' if table }}{{ popsmith.identifier(name) }},{{ ' ' }}
    {%- endfor -%}
{%- endmacro %}
