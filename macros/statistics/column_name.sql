{# SQL for the name at a place, from 1, in the argument `columns`. #}
{% macro column_name(columns, place) -%}
    list_extract({{ popsmith.literal([columns] if columns is string else columns) }}, {{ place }})
{%- endmacro %}
