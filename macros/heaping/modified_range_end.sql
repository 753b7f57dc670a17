{# SQL for the last age of the modified Whipple index, which takes all ages unless the top is coded early. #}
{% macro modified_range_end(open_age) -%}
    if(open_at < 85 or {{ popsmith.literal(open_age) }} is not null, open_at // 10 * 10 - 1, top_age)
{%- endmacro %}
