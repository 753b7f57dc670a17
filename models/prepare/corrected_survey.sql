{{ config(enabled=popsmith.corrects_heaping()) }}

{% set plan = popsmith.stored_plan() %}

{% if plan %}
{% set survey, heaping, weight = plan.survey, plan.heaping, plan.survey.weight %}
{% set value = popsmith.identifier(heaping.column) %}
{% set ids = [survey.household_id[heaping.table], survey.person_id if heaping.table == 'persons' else none] %}

with popsmith_survey as (
    select
        *,
        row_number() over (order by {{ popsmith.identifiers(ids | select) }} popsmith_row) as _popsmith_row
    from {{ survey[heaping.table].sql }} as popsmith_row
),

{% if weight and weight.table != heaping.table and weight.table == 'households' %}
popsmith_household_weights as (
    select
        {{ popsmith.household_key(survey, 'households') }} as id,
        min({{ popsmith.identifier(weight.column) }}) as weight
    from {{ survey.households.sql }}
    group by 1
),

popsmith_weighted as materialized (
    select
        own.*,
        households.weight as _popsmith_given
    from popsmith_survey as own
    left join popsmith_household_weights as households
        on {{ popsmith.household_key(survey, 'persons', 'own') }} = households.id
),
{% else %}
popsmith_weighted as materialized (
    select
        *,
        {{ popsmith.identifier(weight.column) if weight and weight.table == heaping.table else 1 }} as _popsmith_given
    from popsmith_survey
),
{% endif %}

-- Staging refuses bad weights, with a better message than the correction could give.
popsmith_usable as (
    select
        * exclude (_popsmith_given),
        if(try_cast(_popsmith_given as double) between 0 and 1e12, try_cast(_popsmith_given as double), 0)
            as _popsmith_weight
    from popsmith_weighted
),

popsmith_moved as (
    {{ popsmith.corrected_rows(
        'popsmith_usable', dict(heaping, key=['_popsmith_row'], weight='_popsmith_weight'), plan.seed, '_popsmith_new'
    ) }}
),

corrected as (
    select
        * exclude (_popsmith_row, _popsmith_weight, _popsmith_new) replace (_popsmith_new as {{ value }}),
        {{ value }} as {{ popsmith.identifier(heaping.reported) }}
    from popsmith_moved
)

select
    *
    {% if heaping.derived %}
    replace (
        {% for name, expression in heaping.derived.items() %}
        {{ expression }} as {{ popsmith.identifier(name) }}{{ ',' if not loop.last }}
        {% endfor %}
    )
    {% endif %}
from corrected
{% endif %}
