{# SQL for one value that stands for a key of one or more columns. It is NULL if any of them is. #}
{% macro row_key(columns, table=none) -%}
    {%- set parts = [] -%}
    {%- for name in columns -%}
        {%- do parts.append((table ~ '.' if table else '') ~ popsmith.identifier(name)) -%}
    {%- endfor -%}
    {%- if parts | length == 1 %}{{ return(parts[0]) }}{% endif -%}
    if({{ parts | join(' is null or ') }} is null, null, to_json([{{ parts | join('::varchar, ') }}::varchar])::varchar)
{%- endmacro %}
