{{ config(enabled=popsmith.has_setting('assemble')) }}

{% set people = ref('popsmith', 'assemble_people') %}
{% set couples = ref('popsmith', 'assemble_couples') %}
{% set plan = popsmith.stored_plan() %}
{% set route = plan and plan.assemble %}

{% if plan and route.households %}
{% set step, margins = route.households[0], [] %}
{% for margin in step.margins %}
{% do margins.append(dict(margin, table=popsmith.identifier(margin.table))) %}
{% endfor %}

with {{ popsmith.named_tables(plan, [step] + step.margins) }}

formed as (
    {{ popsmith.form_households(
        people | string, popsmith.identifier(step.table), **dict(step.arguments, margins=margins)
    ) }}
)

select * from formed
{% elif plan %}

-- Each step houses some of those whom the earlier steps left.
with housed_0 as (
    select person_id, home, 'partner' as household_role from {{ couples }}
    where home is not null
),

partners as (
    select one.person_id, other.person_id as partner_id
    from housed_0 as one
    inner join housed_0 as other on one.home = other.home and one.person_id != other.person_id
),

partner_ages as (
    select partners.person_id, partner.{{ popsmith.identifier(route.age) }} as _popsmith_partner_age
    from partners
    inner join {{ people }} as partner on partners.partner_id = partner.person_id
),

{% for step in route.children %}
{% set n, before = step.number, 'housed_' ~ (step.number - 1) %}
children_{{ n }} as (
    select * from {{ people }}
    anti join {{ before }} using (person_id)
    where {{ step.who }}
),

{% if step.has_same_parents %}
parents_{{ n }} as materialized (
    select * from parents_{{ n - 1 }}
    anti join families_{{ n - 1 }} on person_id = parent_id
),
{% else %}
-- One possible parent from each home that has no children yet. Someone on their own starts a home.
adults_{{ n }} as (
    select person_id, coalesce(home, person_id) as adult_home, {{ popsmith.random_key('person_id') }} as random_key
    from (select person_id from {{ people }} where {{ step.parents }})
    left join {{ before }} using (person_id)
    anti join children_{{ n }} using (person_id)
    where adult_home not in (select home from {{ before }} where household_role = 'child')
),

-- The id below the draw's bits breaks ties.
chosen_{{ n }} as (
    select
        adult_home as _popsmith_home,
        arg_min(person_id, person_id + 4294967296 * floor(
            {{ popsmith.uniform('random_key', 'assemble/parent', step.seed) }} * 1073741824
        )::bigint) as person_id
    from adults_{{ n }}
    group by adult_home
),

parents_{{ n }} as materialized (
    select person_id, {{ popsmith.identifiers((step.by + [step.age]) | unique) }} _popsmith_home, _popsmith_partner_age
    from {{ people }}
    inner join chosen_{{ n }} using (person_id)
    left join partner_ages using (person_id)
),
{% endif %}

families_{{ n }} as materialized (
    select * from ({{ popsmith.assign_children('children_' ~ n, 'parents_' ~ n, **step.arguments) }})
    where child_id is not null and parent_id is not null
),

housed_{{ n }} as materialized (
    select person_id, home, household_role from {{ before }}
    union all
    select child_id as person_id, household_id as home, 'child' as household_role from families_{{ n }}
    union all
    select distinct parent_id as person_id, household_id as home, 'lone parent' as household_role
    from families_{{ n }}
    anti join {{ before }} on parent_id = {{ before }}.person_id
),
{% endfor %}

{% for step in route.shared %}
{% set n, before = step.number, 'housed_' ~ (step.number - 1) %}
unhoused_{{ n }} as (
    select *, {{ popsmith.random_key('person_id') }} as _popsmith_key
    from {{ people }}
    anti join {{ before }} using (person_id)
    where {{ step.who }}
),

sharers_{{ n }} as (
    select * exclude (_popsmith_key)
    from unhoused_{{ n }}
    where {{ popsmith.uniform('_popsmith_key', 'assemble/sharers/' ~ n, step.seed) }} < {{ step.share }}
),

housed_{{ n }} as materialized (
    select person_id, home, household_role from {{ before }}
    union all
    select person_id, min(person_id) over (partition by household_id) as home, 'sharer' as household_role
    from ({{ popsmith.share_households('sharers_' ~ n, **step.arguments) }})
    where household_id is not null
),
{% endfor %}

everyone as (
    select person_id, coalesce(home, person_id) as home, coalesce(household_role, 'alone') as household_role
    from (select person_id from {{ people }})
    left join housed_{{ (route.children + route.shared) | length }} using (person_id)
),

parents as (
    select home, min(person_id) as parent_id, nullif(max(person_id), min(person_id)) as second_parent_id
    from everyone
    where household_role in ('partner', 'lone parent')
    group by home
)

select
    everyone.person_id,
    dense_rank() over (order by everyone.home) as household_id,
    everyone.household_role,
    partners.partner_id,
    parents.parent_id,
    parents.second_parent_id
from everyone
left join partners on everyone.person_id = partners.person_id
left join parents on if(everyone.household_role = 'child', everyone.home, null) = parents.home
{% endif %}
