{% macro literal(value) -%}
    {%- if value is none -%}
        {{ return('null') }}
    {%- elif popsmith.is_parameter(value) -%}
        {{ return(popsmith.identifier(value.parameter)) }}
    {%- elif value is boolean -%}
        {{ return('true' if value else 'false') }}
    {%- elif value is integer -%}
        {{ return(value | string) }}
    {%- elif value is number -%}
        {{ return("'" ~ value ~ "'::double") }}
    {%- elif value is sequence and value is not string -%}
        {%- set items = [] -%}
        {%- for item in value %}{% do items.append(popsmith.literal(item)) %}{% endfor -%}
        {{ return('[' ~ items | join(', ') ~ ']') }}
    {%- endif -%}
    {{ return("'" ~ (value | string).replace("'", "''") ~ "'") }}
{%- endmacro %}
