{# Where a macro's own input is: a relation, or the name of a CTE. #}
{% macro locate_input(relation) -%}
    {%- if relation is string or relation.is_cte -%}
        {{ return({'cte': relation | string}) }}
    {%- endif -%}
    {{ return({'relation': relation}) }}
{%- endmacro %}
