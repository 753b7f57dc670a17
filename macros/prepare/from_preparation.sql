{# `from_plan` for the preparation, which has a plan of its own because stg_plan may read its result. #}
{% macro from_preparation(step) -%}
    {{ return(popsmith.from_plan(step, *varargs, stored_in='prepare_plan')) }}
{%- endmacro %}
