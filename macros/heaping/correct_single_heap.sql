{% macro correct_single_heap(relation, column, key, heap) -%}
    {{ popsmith.correct_heaps(relation, column, key, heaps=[heap], **kwargs) }}
{%- endmacro %}
