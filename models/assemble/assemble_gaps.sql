{{ config(enabled=popsmith.checks_age_gaps()) }}

{% set people = ref('popsmith', 'assemble_people') %}
{% set couples = ref('popsmith', 'assemble_couples') %}
{% set homes = ref('popsmith', 'assemble_homes') %}
{% set plan = popsmith.stored_plan() %}

{% if plan %}
{% set step = plan.assemble.gaps[0] %}

with
{% for households in plan.assemble.households %}
sexed as (
    select person_id, {{ popsmith.is_female(popsmith.identifier(households.sex), households) }} as is_female
    from {{ people }}
    where {{ popsmith.identifier(households.sex) }} is not null
),

matches as (
    select homes.person_id as left_id, homes.partner_id as right_id
    from {{ homes }} as homes
    inner join sexed as men on homes.person_id = men.person_id and not men.is_female
    inner join sexed as women on homes.partner_id = women.person_id and women.is_female
),
{% else %}
matches as (
    select home as left_id, person_id as right_id from {{ couples }}
    where side = 'right'
),
{% endfor %}

zoned as (
    select person_id, {{ popsmith.identifier(step.age) }} as age, {{ popsmith.zone_label(step.by) }} as zone
    from {{ people }}
)

select *
from ({{ popsmith.pair_fit(
    'matches', 'zoned', 'zoned', gap=step.gap, by='zone', alpha=step.alpha, _has_own_keys=true
) }})
{% endif %}
