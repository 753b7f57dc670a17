{{ config(enabled=popsmith.runs_simulate()) }}

{% set survey = popsmith.staged_survey() %}
{% set copies = ref('popsmith', 'simulate_copies') %}
{% set plan = popsmith.stored_plan() %}

{% if plan and plan.simulate.drawing.steps %}
{% set drawing = plan.simulate.drawing %}
{% set parts = popsmith.ask_python(
    'simulate.plan.route:count_parts',
    {'outputs': drawing.outputs, 'copies': copies | string},
    {'copies': {'relation': copies}}
) %}

with popsmith_numbered as materialized (
    {{ popsmith.respondents(plan, survey) }}
),

popsmith_respondents as materialized (
    select *
    from popsmith_numbered
    where {{ popsmith.refuse_bad_heads(drawing, 'popsmith_numbered', drawing.source) }}
),

-- In the order of the population's ids, which keeps strata together.
popsmith_members as (
    select
        copies._popsmith_households_before as _popsmith_household,
        respondents._popsmith_row,
        respondents._popsmith_row as _popsmith_profile,
        respondents._popsmith_is_person,
        copies._popsmith_copies as _popsmith_weight
    from popsmith_respondents as respondents
    inner join {{ copies }} as copies on respondents._popsmith_household = copies._popsmith_household
)

select *
from ({{ popsmith.drawn_rows(
    drawing, 'popsmith_respondents', 'popsmith_respondents', 'popsmith_members', parts or 1
) }})
{% elif plan %}
select null::boolean as _popsmith_is_person, null::varchar as _popsmith_summary
where false
{% endif %}
