{# SQL for a weight clipped to `bounds`. The solver keeps them; this removes the last bit of rounding error. #}
{% macro within_bounds(weight, initial, bounds) -%}
    {%- set clipped = namespace(sql=weight) -%}
    {%- for name, limit in bounds.items() -%}
        {%- set clipped.sql = ('greatest(' if name.startswith('min') else 'least(') ~ clipped.sql ~ ', '
            ~ popsmith.literal(limit) ~ (' * (' ~ initial ~ ')' if name.endswith('ratio') else '') ~ ')' -%}
    {%- endfor -%}
    {{ clipped.sql }}
{%- endmacro %}
