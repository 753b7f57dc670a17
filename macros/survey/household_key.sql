{# SQL for what joins households and persons. Ids of two types are compared as plain digits. #}
{% macro household_key(survey, table, alias=none) -%}
    {%- set column = (alias ~ '.' if alias else '') ~ popsmith.identifier(survey.household_id[table]) -%}
    {%- if survey.id_types_differ -%}
        regexp_replace(trim({{ column }}::varchar), '^0*(\d+)(\.0*)?$', '\1')
    {%- else -%}
        {{ column }}
    {%- endif -%}
{%- endmacro %}
