{% macro derive_silc(relation, totals=none) -%}
    {%- set totals = totals if totals is not none else {
        'personal_income': [
            'py010g', 'py021g', 'py050g', 'py080g', 'py090g', 'py100g', 'py110g', 'py120g', 'py130g', 'py140g'
        ],
        'household_income': ['hy040g', 'hy050g', 'hy060g', 'hy070g', 'hy080g', 'hy090g', 'hy110g'],
        'household_deductions': ['hy120g', 'hy130g', 'hy140g'],
    } -%}
    {%- set needed = ['db030', 'rb010', 'rb030', 'rb080'] -%}
    {%- for parts in totals.values() %}{% do needed.extend(popsmith.as_list(parts)) %}{% endfor -%}
    {%- do popsmith.require_columns(relation, needed) -%}
    {%- set derived = (['age', 'hsize', '_popsmith_household'] + totals | list) | map('lower') | list -%}
    with popsmith_persons as (
        select *, row(*columns('(?i)^(db020|rb010|db030)$')) as _popsmith_household from {{ relation }}
    )

    select
        columns(lambda name: not list_contains({{ popsmith.literal(derived) }}, lower(name))),
        rb010::integer - rb080::integer - 1 as age,
        count(rb030) over (partition by _popsmith_household) as hsize,
        {%- for name, parts in totals.items() %}
        list_sum([
            {%- for part in popsmith.as_list(parts) %}{{ popsmith.identifier(part) }}::double, {% endfor -%}
        ]) as {{ popsmith.identifier(name) }},
        {%- endfor %}
    from popsmith_persons
{%- endmacro %}
