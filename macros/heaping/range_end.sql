{# SQL for `high`, lowered by whole decades until it and `margin` ages above it are all usable. #}
{% macro range_end(high, margin=0) -%}
    ({{ high }} - 10 * ceil(greatest({{ high }} + {{ margin }} - last_age, 0) / 10))::integer
{%- endmacro %}
