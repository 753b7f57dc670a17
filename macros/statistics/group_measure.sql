{# One `measure` of a select with a row per `grp`, after the `by` columns. #}
{% macro group_measure(by_group, measure) -%}
    select grp.*, measured.{{ measure }}
    from ({{ by_group }}) as measured
    order by measured.grp
{%- endmacro %}
