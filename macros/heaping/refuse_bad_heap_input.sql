{% macro refuse_bad_heap_input(rows, plan) -%}
    {%- set key = popsmith.identifier(plan.key) -%}
    {{ popsmith.refuse_bad_keys(rows, key, "column '" ~ plan.key ~ "' of " ~ plan.table_name) }}
    {%- if plan.weight %}
    and {{ popsmith.refuse_bad_weights(rows, plan.weight, "column '" ~ plan.weight ~ "' of " ~ plan.table_name) }}
    {%- endif %}
    {%- if plan.options.nulls == 'refuse' %}
    and {{ popsmith.refuse(
        'select ' ~ key ~ ' from ' ~ rows ~ ' where ' ~ popsmith.identifier(plan.column) ~ ' is null',
        'With `nulls: refuse`, ' ~ plan.source ~ ' may not be NULL, but is in the rows with key',
        'Fill them in, or use `nulls: keep`.'
    ) }}
    {%- endif %}
{%- endmacro %}
