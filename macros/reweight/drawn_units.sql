{# The solution's positive whole weights. #}
{% macro drawn_units(solution) -%}
    select zone_id, unnest(unit_ids) as unit_id, unnest(counts) as integer_weight
    from {{ solution }}
{%- endmacro %}
