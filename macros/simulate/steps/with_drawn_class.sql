{# The survey in `source` with the classes that a fit drew a column from, as their typical values. #}
{% macro with_drawn_class(source, column, name, fit) -%}
    select source.*, classes.typical as {{ name }}
    from {{ source }} as source
    left join (select unnest(classes, max_depth := 2) from {{ fit }}) as classes
        on source.{{ popsmith.identifier(column) }}::double between classes.least and classes.greatest
{%- endmacro %}
