{# SQL for the `zone` of a row in fit_cells: its `by` values, or `all`. #}
{% macro zone_label(by) -%}
    {%- if by -%}
        concat_ws(' / '{% for column in by %}, coalesce({{ popsmith.identifier(column) }}::varchar, 'NULL'){% endfor %})
    {%- else -%}
        'all'
    {%- endif -%}
{%- endmacro %}
