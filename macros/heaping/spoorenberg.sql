{% macro spoorenberg(relation, column, weight=none, by=[], age_min=20, age_max=64, open_age=none) -%}
    {{ popsmith.ranged_index(
        popsmith.age_profile(relation, column, weight, by, open_age),
        'spoorenberg', popsmith.spoorenberg_formula('low', 'high'),
        popsmith.literal(age_min), popsmith.literal(age_max), margin=2
    ) }}
{%- endmacro %}
