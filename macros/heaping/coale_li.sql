{% macro coale_li(relation, column, digit=0, weight=none, by=[], age_min=60, age_max=none, terms=5, open_age=none) -%}
    {%- set width = popsmith.literal(terms) -%}
    with chosen as (
        select
            *,
            [
                a for a in range(
                    greatest({{ popsmith.literal(age_min) }}, first_age + {{ width }} - 1),
                    least({{ popsmith.literal(age_max) }}, last_age - {{ width }} + 1) + 1
                ) if a % 10 = {{ popsmith.literal(digit) }}
            ] as chosen_ages
        from ({{ popsmith.age_profile(relation, column, weight, by, open_age) }})
        where
            {{ popsmith.refuse_bad_argument('digit', [digit], 'given in (select * from range(10))',
                'a digit from 0 to 9') }}
            and {{ popsmith.refuse_bad_argument('terms', [terms], 'given > 1 and given % 2 = 1',
                'an odd number from 3') }}
    )

    {#- A moving average taken twice is one with triangular weights. #}
    select
        {{ popsmith.by_columns() }},
        list_avg([
            n[a + 1] * {{ width }} * {{ width }}
                / nullif(list_sum([n[a + 1 + k] * ({{ width }} - abs(k))
                    for k in range(1 - {{ width }}, {{ width }})]), 0)
            for a in chosen_ages
        ]) as coale_li,
        chosen_ages[1] as age_min,
        chosen_ages[-1] as age_max
    from chosen
    order by grp
{%- endmacro %}
