{{ config(enabled=popsmith.has_setting('assemble.households')) }}

{% set people = ref('popsmith', 'assemble_people') %}
{% set homes = ref('popsmith', 'assemble_homes') %}
{% set plan = popsmith.stored_plan() %}

{% if plan %}
{% set step = plan.assemble.households[0] %}
{% set tables, sources = [step] + step.margins, [] %}
{% for table in tables %}{% do sources.append(popsmith.identifier(table.table)) %}{% endfor %}

with {{ popsmith.named_tables(plan, tables) }}

targets as ({{ popsmith.household_targets(people, sources, step) }}),

persons as (
    select
        person_id,
        {{ popsmith.identifier(step.age) }}::bigint as age,
        {{ popsmith.group_name(step.by, true) }} as part
    from {{ people }}
),

households as (
    select
        part,
        list_position({{ popsmith.literal(step.types) }}, household_type) - 1 as type,
        count(*) as size,
        max(if(household_role = 'head', age, null)) as age
    from {{ homes }}
    inner join persons using (person_id)
    where household_type != 'communal'
    group by household_id, part, household_type
),

kinds as (
    select part, type, size, age, count(*) as households from households
    group by part, type, size, age
),

totals as (
    select part, sum(households) as households from kinds
    group by part
),

counted as (
    select
        targets.*,
        coalesce(sum(kinds.households), 0) as achieved,
        sum(kinds.households * kinds.size) / sum(kinds.households) as mean_size
    from targets
    left join kinds
        on
            targets.part = kinds.part
            and kinds.size between targets.size_low and targets.size_high
            and kinds.age between targets.age_low and targets.age_high
            and targets.type in (-1, kinds.type)
    group by all
),

cells as (
    select
        part,
        table_number,
        concat_ws(
            ' / ',
            case
                when size_low = size_high then size_low::varchar
                when size_high < 1000000 then concat(size_low, '-', size_high)
                when list_contains({{ popsmith.literal(step.sized_tables) }}, table_number) then concat(size_low, '+')
            end,
            list_extract({{ popsmith.literal(step.types) }}, nullif(type + 1, 0)),
            case
                when age_high < 150 then concat(age_low, '-', age_high)
                when age_low >= 0 then concat(age_low, '+')
            end
        ) as control,
        wanted * if(is_share, coalesce(households, 0), 1) as target,
        achieved,
        if(size_high = 1000000 and table_number = 0, size_low, null) as open_from,
        is_marked,
        mean_size
    from counted
    left join totals using (part)
    union all by name
    select
        part,
        0 as table_number,
        'unlisted' as control,
        0 as target,
        households - sum(achieved) as achieved
    from counted
    inner join totals using (part)
    where table_number = 0
    group by part, households
    having households > sum(counted.achieved)
)

select
    {{ popsmith.part_label(step.by) }} as zone,
    list_extract({{ popsmith.literal(step.group_names) }}, table_number + 1) as control_group,
    list_extract({{ popsmith.literal(tables | map(attribute='table') | list) }}, table_number + 1) as table_name,
    * exclude (part, table_number)
from cells
{% endif %}
