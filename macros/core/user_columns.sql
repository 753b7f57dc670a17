{# A select list of every column but the package's own. #}
{% macro user_columns() -%}
    columns(lambda name: not starts_with(name, '_popsmith'))
{%- endmacro %}
