{# Stands in for SQL that depends on tables which dbt has not built yet. It is never run. #}
{% macro placeholder() -%}
    select error('popsmith writes this query when its inputs exist. Run dbt build.') as not_built
{%- endmacro %}
