{% macro myers(relation, column, weight=none, by=[], age_min=23, age_max=82, open_age=none) -%}
    {{ popsmith.ranged_index(
        popsmith.age_profile(relation, column, weight, by, open_age),
        'myers', popsmith.myers_formula('low', 'high'),
        popsmith.literal(age_min), popsmith.literal(age_max)
    ) }}
{%- endmacro %}
