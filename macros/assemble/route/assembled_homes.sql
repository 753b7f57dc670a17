{# Every person's household and role in it. Each step takes from those whom the earlier steps left. #}
{% macro assembled_homes(plan, people, couples) -%}
    {%- set route = plan.assemble -%}
    with housed_0 as (
        select person_id, home, 'partner' as household_role from {{ couples }} where home is not null
    ),

    {%- for step in route.children %}
    {%- set before, n = 'housed_' ~ loop.index0, loop.index %}

    children_{{ n }} as (
        select * from {{ people }} anti join {{ before }} using (person_id) where {{ step.who }}
    ),

    -- One possible parent from each home that has no children yet. Someone on their own starts a home.
    parents_{{ n }} as materialized (
        select own.*, coalesce(housed.home, own.person_id) as _popsmith_home
        from (
            select *, {{ popsmith.random_key('person_id') }} as _popsmith_key from {{ people }} where {{ step.parents }}
        ) as own
        left join {{ before }} as housed on own.person_id = housed.person_id
        where
            _popsmith_home not in (select home from {{ before }} where household_role = 'child')
            and own.person_id not in (select person_id from children_{{ n }})
        qualify row_number() over (
            partition by _popsmith_home
            order by {{ popsmith.uniform('_popsmith_key', 'assemble/parent', step.seed) }}, own.person_id
        ) = 1
    ),

    families_{{ n }} as materialized (
        select * from ({{ popsmith.assign_children('children_' ~ n, 'parents_' ~ n, **dict(
            popsmith.macro_options(step, ['parents']), household='_popsmith_home', seed=step.seed * 1000 + n
        )) }})
        where child_id is not null and parent_id is not null
    ),

    housed_{{ n }} as materialized (
        select * from {{ before }}
        union all
        select child_id, household_id, 'child' from families_{{ n }}
        union all
        select distinct parent_id, household_id, 'lone parent'
        from families_{{ n }} anti join {{ before }} on parent_id = person_id
    ),
    {%- endfor %}

    {%- for step in route.shared %}
    {%- set n = route.children | length + loop.index %}

    sharers_{{ n }} as (
        select * exclude (_popsmith_key)
        from (
            select *, {{ popsmith.random_key('person_id') }} as _popsmith_key
            from {{ people }} anti join housed_{{ n - 1 }} using (person_id)
            where {{ step.who }}
        )
        where {{ popsmith.uniform('_popsmith_key', 'assemble/sharers/' ~ n, step.seed) }} < {{ step.share }}
    ),

    housed_{{ n }} as materialized (
        select * from housed_{{ n - 1 }}
        union all
        select person_id, min(person_id) over (partition by household_id), 'sharer'
        from ({{ popsmith.share_households('sharers_' ~ n, **dict(
            popsmith.macro_options(step, ['share']), seed=step.seed * 1000 + n
        )) }})
        where household_id is not null
    ),
    {%- endfor %}

    everyone as (
        select person_id, coalesce(home, person_id) as home, coalesce(household_role, 'alone') as household_role
        from (select person_id from {{ people }})
        left join housed_{{ route.children | length + route.shared | length }} using (person_id)
    )

    select person_id, dense_rank() over (order by home) as household_id, household_role from everyone
{%- endmacro %}
