{% macro digit_preference(relation, column, weight=none, by=[], age_min=23, age_max=82, open_age=none) -%}
    {#- Means, since a range that is not whole decades has more ages with some digits. #}
    {%- set means -%}
        [list_avg([n[a + 1] for a in range(low, high + 1) if a % 10 = digit]) for digit in range(10)]
    {%- endset -%}
    {%- set measures -%}
        [
            {
                'digit': d,
                'share': ({{ means }})[d + 1] / nullif(list_reduce({{ means }}, lambda x, y: x + y), 0),
                'blended_share': {{ popsmith.blended_share('low', 'high') }},
                'noumbissi': {{ popsmith.noumbissi_formula('greatest(low, first_age + 2)', 'least(high, last_age - 2)') }}
            }
            for d in range(10)
        ]
    {%- endset -%}
    select * exclude (_popsmith_digits), unnest(_popsmith_digits, recursive := true)
    from ({{ popsmith.ranged_index(
        popsmith.age_profile(relation, column, weight, by, open_age),
        '_popsmith_digits', measures, popsmith.literal(age_min), popsmith.literal(age_max)
    ) }})
{%- endmacro %}
