{# A struct of the `by` columns. DuckDB 1.5 has no empty struct, so it holds one more field. #}
{% macro group_struct(by) -%}
    struct_pack({{ popsmith.spliced_names(by, '@, ', '') }}_popsmith_any := 0)
{%- endmacro %}


{# The `by` columns again, from a `group_struct`. #}
{% macro by_columns(group='grp') -%}
    {{ group }}.* exclude (_popsmith_any)
{%- endmacro %}


{# SQL for a `group_struct` as a message shows it. #}
{% macro by_text() -%}
    regexp_replace(grp::varchar, '(, )?''_popsmith_any'': 0', '')
{%- endmacro %}
