{# A planned step's options as its macro takes them, without those that only the route reads. #}
{% macro macro_options(step, without=[]) -%}
    {%- set options = {'_has_own_keys': true} -%}
    {%- for name, value in step.items() if name not in ['table', 'pyramid', 'who'] + without -%}
        {%- do options.update({name: value}) -%}
    {%- endfor -%}
    {{ return(options) }}
{%- endmacro %}
