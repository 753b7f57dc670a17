{# The user's table with the heaped column corrected, the reported value kept, and derived columns redone. #}
{% macro corrected_survey(plan) -%}
    {%- set survey, heaping = plan.survey, plan.heaping -%}
    {%- set table, weight = survey[heaping.table], survey.weight -%}
    {%- set value = popsmith.identifier(heaping.column) -%}
    {%- set ids = [survey.household_id[heaping.table], survey.person_id if heaping.table == 'persons' else none] -%}
    with popsmith_survey as (
        select *, row_number() over (order by {{ popsmith.identifiers(ids | select) }} popsmith_row) as _popsmith_row
        from {{ table.sql }} as popsmith_row
    ),

    {#- Staging refuses bad weights, with a better message than the correction could give. #}
    popsmith_weighted as materialized (
        {%- if weight and weight.table != heaping.table and weight.table == 'households' %}
        select own.*, households.weight as _popsmith_given
        from popsmith_survey as own
        left join (
            select {{ popsmith.household_key(survey, 'households') }} as id,
                min({{ popsmith.identifier(weight.column) }}) as weight
            from {{ survey.households.sql }}
            group by 1
        ) as households on {{ popsmith.household_key(survey, 'persons', 'own') }} = households.id
        {%- else %}
        select *, {{ popsmith.identifier(weight.column) if weight and weight.table == heaping.table else 1 }}
            as _popsmith_given
        from popsmith_survey
        {%- endif %}
    ),

    popsmith_usable as (
        select
            * exclude (_popsmith_given),
            if(try_cast(_popsmith_given as double) between 0 and 1e12, try_cast(_popsmith_given as double), 0)
                as _popsmith_weight
        from popsmith_weighted
    ),

    corrected as (
        select
            * exclude (_popsmith_row, _popsmith_weight, _popsmith_new) replace (_popsmith_new as {{ value }}),
            {{ value }} as {{ popsmith.identifier(heaping.reported) }}
        from ({{ popsmith.corrected_rows(
            'popsmith_usable', dict(heaping, key='_popsmith_row', weight='_popsmith_weight'), plan.seed, '_popsmith_new'
        ) }})
    )

    select *
    {%- if heaping.derived %} replace (
        {%- for name, expression in heaping.derived.items() %}
        {{ expression }} as {{ popsmith.identifier(name) }},
        {%- endfor %}
    )
    {%- endif %}
    from corrected
{%- endmacro %}
