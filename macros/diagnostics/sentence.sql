{# SQL for a message. In the joined parts, {name} stands for the SQL given under that name, or else for that column. #}
{% macro sentence() -%}
    {%- set pieces, values = [], kwargs -%}
    {%- for piece in modules.re.split('[{](\\w+)[}]', varargs | join(' ')) -%}
        {%- do pieces.append(popsmith.literal(piece) if loop.index is odd else values.get(piece, piece)) -%}
    {%- endfor -%}
    concat({{ pieces | join(', ') }})
{%- endmacro %}
