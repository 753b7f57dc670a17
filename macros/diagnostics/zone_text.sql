{# SQL for how a message names the row's `geography` and `zone`. #}
{% macro zone_text() -%}
    if(geography = 'all' and zone = 'all', 'the whole population', concat(geography, ' ', zone))
{%- endmacro %}
