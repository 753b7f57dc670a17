{# SQL for one text that tells the groups of some SQL values apart, NULL included. #}
{% macro group_name(values) -%}
    concat_ws(chr(31), ''{% for value in values %}, coalesce({{ value }}::varchar, chr(30)){% endfor %})
{%- endmacro %}
