{# The parts of a `refuse` problem that name a column and its table, between `before` and `after`. #}
{% macro column_text(before, column, relation, after) -%}
    {%- set table = relation if popsmith.is_parameter(relation) else relation | string -%}
    {{ return([before ~ " '", column, "' of ", table, ' ' ~ after]) }}
{%- endmacro %}
