{% macro install_functions(schema=none) -%}
    {%- if execute -%}
        {%- set home = popsmith.identifier(target.database) ~ '.' ~ popsmith.identifier(schema)
            if schema else popsmith.store().marts -%}
        {%- call statement('install_functions', auto_begin=false) -%}
            create schema if not exists {{ home }};
            {%- for name, (required, optional) in popsmith.warehouse_functions().items() %}
            {%- set parameters = {} %}
            {%- for parameter in required + optional | list %}
                {%- do parameters.update({parameter: {'parameter': parameter}}) %}
            {%- endfor %}
            create or replace macro {{ home }}.{{ popsmith.function_signature(name, required, optional) }} as table (
                {{ popsmith[name](**parameters) }}
            );
            {%- endfor %}
            create or replace macro {{ home }}.popsmith_version() as '{{ popsmith.version() }}';
        {%- endcall -%}
    {%- endif -%}
{%- endmacro %}
