{#
    SQL for an index from a row of age_profile, over the ages `low` to `high`. It is NULL where those
    ages are empty or too few. `digit` is SQL, for the formulas that concern one.
#}
{% macro index_formula(name, low, high, digit='d') -%}
    {%- set ages = 'range(' ~ low ~ ', ' ~ high ~ ' + 1)' -%}
    {%- set total = 'nullif(list_sum([n[a + 1] for a in ' ~ ages ~ ']), 0)' -%}
    {%- if name == 'whipple' -%}
        500 * list_sum([n[a + 1] for a in {{ ages }} if a % 5 = 0]) / {{ total }}
    {%- elif name == 'share' -%}
        coalesce(list_sum([n[a + 1] for a in {{ ages }} if a % 10 = {{ digit }}]), 0) / {{ total }}
    {%- elif name == 'whipple_modified' -%}
        list_sum([abs(10 * {{ popsmith.index_formula('share', low, high) }} - 1) for d in range(10)]) / 18
    {%- elif name == 'myers_share' -%}
        {#- Ten runs of whole decades, each starting a year later: an age counts once per run that holds it. -#}
        {%- set span = '(10 * ((' ~ high ~ ' - ' ~ low ~ ' + 1) // 10) - 10)' -%}
        {%- set blended = 'n[a + 1] * greatest(least(a - ' ~ low ~ ', 9) - greatest(a - ' ~ low ~ ' - ' ~ span
            ~ ', -1), 0)' -%}
        list_sum([{{ blended }} for a in {{ ages }} if a % 10 = {{ digit }}])
            / nullif(list_sum([{{ blended }} for a in {{ ages }}]), 0)
    {%- elif name == 'myers' -%}
        50 * list_sum([abs({{ popsmith.index_formula('myers_share', low, high) }} - 0.1) for d in range(10)])
    {%- elif name == 'bachi' -%}
        {%- set first = '(' ~ low ~ ' + (d + 5 - ' ~ low ~ ' % 5) % 5)' -%}
        {%- set last = '(' ~ first ~ ' + 10 * ((' ~ high ~ ' - ' ~ low ~ ' - 4) // 10) - 1)' -%}
        50 * list_sum([
            abs((
                {{ popsmith.index_formula('share', first, last) }}
                + {{ popsmith.index_formula('share', '(' ~ first ~ ' + 1)', '(' ~ last ~ ' + 1)') }}
            ) / 2 - 0.1)
            for d in range(10)
        ])
    {%- elif name == 'noumbissi' -%}
        {{ popsmith.five_year_ratio('[a for a in ' ~ ages ~ ' if a % 10 = ' ~ digit ~ ']') }}
    {%- elif name == 'spoorenberg' -%}
        list_reduce(
            [abs(1 - {{ popsmith.index_formula('noumbissi', low, high) }}) for d in range(10)], lambda x, y: x + y
        )
    {%- endif -%}
{%- endmacro %}
