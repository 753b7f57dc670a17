{% macro whipple(relation, column, weight=none, by=[], age_min=23, age_max=62, open_age=none) -%}
    {{ popsmith.ranged_index(
        popsmith.age_profile(relation, column, weight, by, open_age),
        'whipple', popsmith.whipple_formula('low', 'high'),
        popsmith.literal(age_min), popsmith.literal(age_max)
    ) }}
{%- endmacro %}
