{# A query's rows as plain dicts, lists and numbers, which dbt's own result tables are not. #}
{% macro fetch(query) -%}
    {{ return(fromjson(
        run_query('select coalesce(to_json(list(fetched)), \'[]\')::varchar from (' ~ query ~ ') as fetched').rows[0][0]
    )) }}
{%- endmacro %}


{% macro atomically(statements) -%}
    {%- do run_query('begin transaction; ' ~ statements ~ ' commit;') -%}
{%- endmacro %}


{# Prints a query whose values are text as aligned columns. #}
{% macro print_rows(query) -%}
    {%- set rows = popsmith.fetch("select coalesce(columns(*)::varchar, '') from (" ~ query ~ ')') -%}
    {%- if not rows %}{% do print('None.') %}{{ return('') }}{% endif -%}
    {%- set names, widths = rows[0].keys() | list, {} -%}
    {%- for name in names -%}
        {%- do widths.update({name: ([name] + rows | map(attribute=name) | list) | map('length') | max}) -%}
    {%- endfor -%}
    {%- for row in [dict(zip(names, names))] + rows -%}
        {%- set cells = [] -%}
        {%- for name in names %}{% do cells.append(row[name].ljust(widths[name])) %}{% endfor -%}
        {%- do print(cells | join('  ') | trim) -%}
    {%- endfor -%}
{%- endmacro %}
