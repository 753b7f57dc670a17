{# One row per household of the route. #}
{% macro assembled_households(plan, persons) -%}
    select household_id, {{ popsmith.identifiers(plan.assemble.by) }} count(*) as household_size
    from {{ persons }}
    group by all
{%- endmacro %}
