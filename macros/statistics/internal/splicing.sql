{# Whether an argument stands for a warehouse function's parameter, whose value only DuckDB will know. #}
{% macro is_parameter(value) -%}
    {{ return(value is mapping and value.parameter is defined) }}
{%- endmacro %}


{#
    A select that has the caller's table or column names in it, put there by the macros below.
    In a warehouse function those names are parameters, so DuckDB has to join the query's text.
    The macros then give SQL for their piece of it, set off by a character that no name can hold.
#}
{% macro spliced_select(sql) -%}
    {%- if '\x00' not in sql %}{{ return(sql) }}{% endif -%}
    select * from query(concat(
        {%- for piece in sql.split('\x00') %}
        {{ popsmith.literal(piece) if loop.index is odd else piece }}{{ ',' if not loop.last }}
        {%- endfor %}
    ))
{%- endmacro %}


{% macro spliced_table(relation) -%}
    {%- if not popsmith.is_parameter(relation) %}{{ return(relation | string) }}{% endif -%}
    query_table('{{ '\x00' }}replace({{ popsmith.literal(relation) }}, '''', ''''''){{ '\x00' }}')
{%- endmacro %}


{# `each` for every name in a list, with the quoted name in place of `@`. #}
{% macro spliced_names(names, each='@', between=', ') -%}
    {%- if popsmith.is_parameter(names) -%}
        {{ '\x00' }}list_aggregate(list_transform(
            {{ popsmith.literal(names) }}::varchar[],
            lambda popsmith_name:
                replace({{ popsmith.literal(each) }}, '@', '"' || replace(popsmith_name, '"', '""') || '"')
        ), 'string_agg', {{ popsmith.literal(between) }}){{ '\x00' }}
    {%- else -%}
        {%- for name in popsmith.as_list(names) if name is not none -%}
            {{ between if not loop.first }}{{ each.replace('@', popsmith.identifier(name)) }}
        {%- endfor -%}
    {%- endif -%}
{%- endmacro %}


{# One column, or the SQL `otherwise` where there is none. That may be another spliced value. #}
{% macro spliced_value(name, otherwise='') -%}
    {%- if popsmith.is_parameter(name) -%}
        {{ '\x00' }}coalesce(
            '"' || replace({{ popsmith.literal(name) }}::varchar, '"', '""') || '"',
            {{ otherwise.strip('\x00') if '\x00' in otherwise else popsmith.literal(otherwise) }}
        ){{ '\x00' }}
    {%- else -%}
        {{ otherwise if name is none else popsmith.identifier(name) }}
    {%- endif -%}
{%- endmacro %}
