{% macro corrects_heaping() -%}
    {{ return(
        popsmith.has_setting('heaping') and popsmith.has_setting('survey')
            and popsmith.setting('heaping.correct') != false
    ) }}
{%- endmacro %}
