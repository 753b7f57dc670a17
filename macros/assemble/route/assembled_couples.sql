{#
    Each partner, with `home`: the id of one of the two. `side` is left, right or same_sex.
    Those whom `couples` wanted but could not match have no home.
#}
{% macro assembled_couples(plan, people) -%}
    {%- set route = plan.assemble -%}
    with
    {%- for step in route.same_sex %}
    candidates as (select * from {{ people }} where {{ step.who }}),
    {%- endfor %}

    same_sex as materialized (
        select person_id, person_id as home, 'same_sex' as side from {{ people }} where false
        {%- for step in route.same_sex %}
        union all
        select person_id, min(person_id) over (partition by household_id), 'same_sex'
        from ({{ popsmith.same_sex_couples(
            'candidates', **dict(popsmith.macro_options(step, ['sex']), by=(step.by + [step.sex]) | unique | list)
        ) }})
        where household_id is not null
        {%- endfor %}
    )

    {%- for step in route.couples %},
    {%- for side in ['left', 'right'] %}
    {{ side }}_partners as (
        select * from {{ people }}
        where ({{ step[side] }}) and person_id not in (select person_id from same_sex)
    ),
    {%- endfor %}

    couples as materialized (
        select * from ({{ popsmith.pair(
            'left_partners', 'right_partners', **popsmith.macro_options(step, ['left', 'right', 'alpha'])
        ) }})
        where {{ popsmith.refuse(
            'select person_id from ' ~ people ~ ' where (' ~ step.left ~ ') and (' ~ step.right ~ ')',
            'assemble.couples.left and assemble.couples.right both hold for the persons',
            'Make the two conditions exclude each other.'
        ) }}
    )
    {%- endfor %}

    select * from same_sex
    {%- if route.couples %}
    union all
    select left_id, if(right_id is null, null, left_id), 'left' from couples where left_id is not null
    union all
    select right_id, left_id, 'right' from couples where right_id is not null
    {%- endif %}
{%- endmacro %}
