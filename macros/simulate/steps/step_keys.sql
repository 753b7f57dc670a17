{# The columns that make a step's cells, as key_1, key_2, ..., each followed by a comma. #}
{% macro step_keys(step, table=none) -%}
    {%- for variable in step.variables -%}
        {{ table ~ '.' ~ popsmith.identifier(variable.column) ~ ' as ' if table }}key_{{ loop.index }},{{ ' ' }}
    {%- endfor -%}
{%- endmacro %}
