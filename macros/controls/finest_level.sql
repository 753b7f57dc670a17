{# The finest geography level in a macro's unchecked arguments, or none without zones. #}
{% macro finest_level(controls, geography) -%}
    {%- if geography and geography.levels -%}
        {{ return(popsmith.as_list(geography.levels)[-1]) }}
    {%- endif -%}
    {%- set zoned = (controls | selectattr('zone', 'defined') | selectattr('zone') | list) if controls is sequence -%}
    {{ return(zoned[0].zone if zoned else none) }}
{%- endmacro %}
