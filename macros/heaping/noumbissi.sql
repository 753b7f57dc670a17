{% macro noumbissi(relation, column, digit=0, weight=none, by=[], age_min=none, age_max=none, open_age=none) -%}
    {%- set first = 'coalesce(' ~ popsmith.literal(age_min) ~ ', 20 + ' ~ popsmith.literal(digit) ~ ')' -%}
    select *
    from ({{ popsmith.ranged_index(
        popsmith.age_profile(relation, column, weight, by, open_age),
        'noumbissi', popsmith.noumbissi_formula('low', 'high', popsmith.literal(digit)),
        first, 'coalesce(' ~ popsmith.literal(age_max) ~ ', ' ~ first ~ ' + 30)', margin=2
    ) }})
    where {{ popsmith.refuse_bad_argument('digit', [digit], 'given in (select * from range(10))',
        'a digit from 0 to 9') }}
{%- endmacro %}
