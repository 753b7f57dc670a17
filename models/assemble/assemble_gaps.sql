{{ config(enabled=popsmith.has_setting('assemble.couples')) }}

{% set people = ref('popsmith', 'assemble_people') %}
{% set couples = ref('popsmith', 'assemble_couples') %}
{% set plan = popsmith.stored_plan() %}

{% if plan %}
{% set step = plan.assemble.couples[0] %}

with matches as (
    select home as left_id, person_id as right_id from {{ couples }}
    where side = 'right'
),

zoned as (
    select person_id, {{ popsmith.identifier(step.age) }} as age, {{ popsmith.zone_label(step.by) }} as zone
    from {{ people }}
)

select *
from ({{ popsmith.pair_fit(
    'matches', 'zoned', 'zoned', gap=step.gap, by='zone', alpha=step.alpha, _has_own_keys=true
) }})
{% endif %}
