{# False only where dbt compiles without building and a table has not been built. #}
{% macro can_read(tables) -%}
    {%- if flags.WHICH in ('compile', 'generate') -%}
        {%- for location in tables.values() if 'relation' in location -%}
            {%- set relation = location.relation -%}
            {%- set is_external = relation.external is defined and relation.external -%}
            {%- if not is_external and load_relation(relation) is none -%}
                {{ return(false) }}
            {%- endif -%}
        {%- endfor -%}
    {%- endif -%}
    {{ return(true) }}
{%- endmacro %}
