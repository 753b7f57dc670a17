{% macro plan_correction(macro_name, relation, column, key, weight, options) -%}
    {{ return(popsmith.ask_python(
        'planning.heaping:plan_correction',
        {
            'relation': relation | string,
            'columns': {'column': column, 'key': key, 'weight': weight},
            'options': options,
            'root': macro_name,
        },
        {relation | string: popsmith.locate_input(relation)}
    )) }}
{%- endmacro %}
