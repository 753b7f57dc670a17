{#
    Each formula is SQL on a row of age_profile, over the ages `low` to `high`. It is NULL where
    those ages are empty or too few. The arguments are SQL too.
#}
{% macro whipple_formula(low, high) -%}
    100 * list_avg([n[a + 1] for a in range({{ low }}, {{ high }} + 1) if a % 5 = 0])
    / nullif(list_avg([n[a + 1] for a in range({{ low }}, {{ high }} + 1)]), 0)
{%- endmacro %}


{# The share of the ages that end in the digit `d`. #}
{% macro digit_share(low, high) -%}
    coalesce(list_sum([n[a + 1] for a in range({{ low }}, {{ high }} + 1) if a % 10 = d]), 0)
    / nullif(list_sum([n[a + 1] for a in range({{ low }}, {{ high }} + 1)]), 0)
{%- endmacro %}


{% macro whipple_modified_formula(low, high) -%}
    list_sum([abs(10 * {{ popsmith.digit_share(low, high) }} - 1) for d in range(10)]) / 18
{%- endmacro %}


{# `digit_share` over ten runs of whole decades, each a year later: an age counts once per run that holds it. #}
{% macro blended_share(low, high) -%}
    {%- set blended -%}
        n[a + 1] * greatest(
            least(a - {{ low }}, 9) - greatest(a - {{ low }} - (10 * (({{ high }} - {{ low }} + 1) // 10) - 10), -1), 0
        )
    {%- endset -%}
    list_sum([{{ blended }} for a in range({{ low }}, {{ high }} + 1) if a % 10 = d])
    / nullif(list_sum([{{ blended }} for a in range({{ low }}, {{ high }} + 1)]), 0)
{%- endmacro %}


{% macro myers_formula(low, high) -%}
    50 * list_sum([abs({{ popsmith.blended_share(low, high) }} - 0.1) for d in range(10)])
{%- endmacro %}


{% macro bachi_formula(low, high) -%}
    {%- set first %}({{ low }} + (d + 5 - {{ low }} % 5) % 5){% endset -%}
    {%- set last %}({{ first }} + 10 * (({{ high }} - {{ low }} - 4) // 10) - 1){% endset -%}
    50 * list_sum([
        abs((
            {{ popsmith.digit_share(first, last) }} + {{ popsmith.digit_share(first ~ ' + 1', last ~ ' + 1') }}
        ) / 2 - 0.1)
        for d in range(10)
    ])
{%- endmacro %}


{% macro noumbissi_formula(low, high, digit='d') -%}
    {{ popsmith.five_year_ratio('[a for a in range(' ~ low ~ ', ' ~ high ~ ' + 1) if a % 10 = ' ~ digit ~ ']') }}
{%- endmacro %}


{% macro spoorenberg_formula(low, high) -%}
    list_reduce([abs(1 - {{ popsmith.noumbissi_formula(low, high) }}) for d in range(10)], lambda x, y: x + y)
{%- endmacro %}


{# SQL for the count at a list of ages, over a fifth of the five-year groups centred on them. #}
{% macro five_year_ratio(ages) -%}
    5 * list_sum([n[centre + 1] for centre in {{ ages }}])
        / nullif(list_sum([list_sum(n[greatest(centre - 1, 1):centre + 3]) for centre in {{ ages }}]), 0)
{%- endmacro %}
