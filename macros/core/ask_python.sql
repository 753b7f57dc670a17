{#
    Runs a function of popsmith.planning or popsmith.settings while the macro renders, and stops
    with its message if it refuses. Gives none while dbt only parses, or compiles on a warehouse
    that does not hold the tables yet.
#}
{% macro ask_python(function, arguments, tables=none) -%}
    {%- if not execute or not popsmith.can_read(tables or {}) %}{{ return(none) }}{% endif -%}
    {%- do popsmith.require_plugin() -%}

    {%- set locations = {} -%}
    {%- for name, location in (tables or {}).items() -%}
        {%- do locations.update(
            {name: {'relation': location.relation | string} if 'relation' in location else location}
        ) -%}
    {%- endfor -%}
    {%- set request = tojson({'arguments': arguments, 'tables': none if tables is none else locations}) -%}
    {%- set answer = fromjson(run_query(
        'select popsmith_call(' ~ popsmith.literal(function) ~ ', ' ~ popsmith.literal(request) ~ ')'
    ).rows[0][0]) -%}
    {%- if 'error' in answer %}{% do exceptions.raise_compiler_error(answer.error) %}{% endif -%}
    {{ return(answer.result) }}
{%- endmacro %}
