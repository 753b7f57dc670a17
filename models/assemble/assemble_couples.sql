{{ config(enabled=popsmith.has_setting('assemble')) }}

{% set people = ref('popsmith', 'assemble_people') %}
{% set plan = popsmith.stored_plan() %}

{% if plan %}
{% set route = plan.assemble %}

-- `home` is the id of one of the two partners. Those whom `couples` could not match have none.
with
{% for step in route.same_sex %}
candidates as (
    select * from {{ people }}
    where {{ step.who }}
),
{% endfor %}

same_sex as materialized (
    select person_id, person_id as home, 'same_sex' as side from {{ people }}
    where false
    {% for step in route.same_sex %}
    union all
    select person_id, min(person_id) over (partition by household_id) as home, 'same_sex' as side
    from ({{ popsmith.same_sex_couples('candidates', **step.arguments) }})
    where household_id is not null
    {% endfor %}
)
{%- for step in route.couples %},

{% for side in ['left', 'right'] %}
{{ side }}_partners as (
    select * from {{ people }}
    where ({{ step[side] }}) and person_id not in (select same_sex.person_id from same_sex)
),
{% endfor %}

couples as materialized (
    select * from ({{ popsmith.pair('left_partners', 'right_partners', **step.arguments) }})
    where {{ popsmith.refuse(
        'select person_id from ' ~ people ~ ' where (' ~ step.left ~ ') and (' ~ step.right ~ ')',
        'assemble.couples.left and assemble.couples.right both hold for the persons',
        'Make the two conditions exclude each other.'
    ) }}
)
{%- endfor %}

select person_id, home, side from same_sex
{% if route.couples %}
union all
select left_id as person_id, if(right_id is null, null, left_id) as home, 'left' as side from couples
where left_id is not null
union all
select right_id as person_id, left_id as home, 'right' as side from couples
where right_id is not null
{% endif %}
{% endif %}
