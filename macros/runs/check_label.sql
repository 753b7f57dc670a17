{% macro check_label(label) -%}
    {%- if label is not none and modules.re.fullmatch('[0-9]*|latest|published', label | string) -%}
        {%- do exceptions.raise_compiler_error(
            "A run cannot be labelled '" ~ label ~ "': numbers are run ids, and 'latest' and 'published' are taken."
        ) -%}
    {%- endif -%}
    {{ return(none if label is none else label | string) }}
{%- endmacro %}
