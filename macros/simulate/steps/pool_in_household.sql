{# `source` with one value of a column for each household: its sum, its mean or a random member's. #}
{% macro pool_in_household(source, column, rule, seed) -%}
    {%- set value = popsmith.identifier(column) -%}
    select members.* replace (pooled.value as {{ value }})
    from {{ source }} as members
    left join (
        select
            _popsmith_household,
            {%- if rule == 'random' %}
            arg_min({{ value }}, {{ popsmith.uniform('_popsmith_person', 'simulate/member/' ~ column, seed) }}) as value
            {%- else %}
            {{ popsmith.exact_sum(value) }}{{ ' / count(' ~ value ~ ')' if rule == 'mean' }} as value
            {%- endif %}
        from {{ source }}
        group by _popsmith_household
    ) as pooled on members._popsmith_household = pooled._popsmith_household
{%- endmacro %}
