{#
    Finds every table that the settings name, and adds its location to `tables`. Returns the
    settings with each table as plain text. It accepts any shape: Python does the checking.
#}
{% macro locate_tables(settings, tables) -%}
    {%- if settings is mapping -%}
        {%- set named = {} -%}
        {%- for key, value in settings.items() -%}
            {%- set is_relation = value is not string and value.identifier is defined -%}
            {%- if key in ('table', 'households', 'persons') and (is_relation or (value is string and value)) -%}
                {%- set name = value | string -%}
                {%- if name not in tables %}{% do tables.update({name: popsmith.locate(value)}) %}{% endif -%}
                {%- do named.update({key: name}) -%}
            {%- elif key in ('columns', 'importance', 'scale', 'tolerance', 'files', 'prepare') and value is mapping -%}
                {#- The keys below these are the user's own names. `prepare` has a plan of its own. -#}
                {%- do named.update({key: value}) -%}
            {%- else -%}
                {%- do named.update({key: popsmith.locate_tables(value, tables)}) -%}
            {%- endif -%}
        {%- endfor -%}
        {{ return(named) }}
    {%- elif settings is sequence and settings is not string -%}
        {%- set named = [] -%}
        {%- for value in settings %}{% do named.append(popsmith.locate_tables(value, tables)) %}{% endfor -%}
        {{ return(named) }}
    {%- endif -%}
    {{ return(settings) }}
{%- endmacro %}
