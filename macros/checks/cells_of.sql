{# For a test: the model's rows if they are cells already, else its cells for the given controls. #}
{% macro cells_of(model, controls, options) -%}
    {%- if controls is none -%}
        select * from {{ model }}
    {%- else -%}
        {#- With a `where` config, dbt passes a subquery, which has to be named. -#}
        with popsmith_tested as (select * from {{ model }})
        select * from ({{ popsmith.compare_with_controls(
            'popsmith_tested' if model is string else model, controls, **options
        ) }})
    {%- endif -%}
{%- endmacro %}
