{# SQL for whether a relation to the head is one of `labels`, ignoring case and padding. #}
{% macro is_related(relation, labels) -%}
    coalesce(lower(trim({{ relation }}::varchar)) in (
        {%- for label in labels %}lower(trim({{ popsmith.literal(label) }})){{ ', ' if not loop.last }}{% endfor -%}
    ), false)
{%- endmacro %}
