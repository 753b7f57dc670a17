{# Stops, with the nearest name, if a relation lacks one of the columns. #}
{% macro require_silc_columns(macro_name, relation, columns) -%}
    {%- do popsmith.ask_python(
        'prepare.silc:checked_columns',
        {'name': relation | string, 'columns': columns, 'root': macro_name},
        {relation | string: popsmith.locate_input(relation)}
    ) -%}
{%- endmacro %}
