{% macro digit_preference(relation, column, weight=none, by=[], age_min=23, age_max=82, open_age=none) -%}
    {%- set measures -%}
        [
            {
                'digit': d,
                'share': {{ popsmith.digit_share('low', 'high') }},
                'blended_share': {{ popsmith.blended_share('low', 'high') }},
                'noumbissi': {{ popsmith.noumbissi_formula('low', 'least(high, last_age - 2)') }}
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
