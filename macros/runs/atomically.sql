{% macro atomically(statements) -%}
    {%- do run_query('begin transaction; ' ~ statements ~ ' commit;') -%}
{%- endmacro %}
