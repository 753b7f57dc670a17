{% macro jdanov(relation, column, ages=[95, 100, 105], weight=none, by=[], open_age=none) -%}
    with chosen as (
        select
            *,
            [a for a in ({{ popsmith.literal(ages) }}::integer[]) if a between first_age + 2 and last_age - 2]
                as chosen_ages
        from ({{ popsmith.age_profile(relation, column, weight, by, open_age) }})
        where {{ popsmith.refuse_bad_argument('ages', ages, 'given between 2 and 128', 'ages from 2 to 128') }}
    )

    select
        {{ popsmith.by_columns() }},
        100 * {{ popsmith.five_year_ratio('chosen_ages') }} as jdanov, chosen_ages as ages_used
    from chosen
    order by grp
{%- endmacro %}
