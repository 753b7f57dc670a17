{#
    A staged table's user columns, for a select list beside the columns in `taken`. A column whose
    name is taken becomes survey_<name>, unless it is in `redundant` and would only repeat it.
#}
{% macro survey_columns(columns, alias, taken, redundant=[]) -%}
    {%- set taken = taken | map('lower') | list -%}
    {%- for column in columns if not (column | lower in taken and column in redundant) %}
        {{ alias }}.{{ popsmith.identifier(column) }}
        {%- if column | lower in taken %} as {{ popsmith.identifier('survey_' ~ column) }}{% endif %},
    {%- endfor %}
{%- endmacro %}
