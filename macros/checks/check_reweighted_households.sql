{# Every copy has the members that its survey household has, all in the household's own zone. #}
{% macro check_reweighted_households(plan, persons, households, survey) -%}
    {%- set sized -%}
        (
            select copies.*, survey._popsmith_persons
            from {{ households }} as copies
            left join {{ survey }} as survey on copies.source_household_id = survey._popsmith_source_household
        )
    {%- endset -%}
    {{ popsmith.test_households_intact(
        persons, sized, size='_popsmith_persons',
        household_columns=['source_household_id'] + plan.reweight.geography.levels[-1:]
    ) }}
{%- endmacro %}
