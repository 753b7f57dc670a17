{# SQL for how a message shows the group in `part`, and then some more SQL values. #}
{% macro group_text() -%}
    trim(concat(replace(part, chr(31), ' '){% for value in varargs %}, ' ', {{ value }}{% endfor %}))
{%- endmacro %}
