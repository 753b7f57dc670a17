{{ config(enabled=popsmith.has_setting('assemble.employers.flows')) }}

{% set persons = ref('popsmith', 'assembled_persons') %}
{% set plan = popsmith.stored_plan() %}

{% if plan %}
{% set step = plan.assemble.employers[0] %}
{% set flows = step.flows %}

with wanted as (
    select
        {{ popsmith.label_text(popsmith.identifier(flows.origin)) }} as origin,
        {{ popsmith.label_text(popsmith.identifier(flows.destination)) }} as destination,
        {{ popsmith.exact_sum(popsmith.identifier(flows.count) ~ '::double') }} as target
    from {{ plan.inputs[flows.table] }}
    group by all
),

trips as (
    select
        {{ popsmith.label_text(popsmith.identifier(step.zone)) }} as home,
        {{ popsmith.label_text('work_zone') }} as work,
        count(*) as workers
    from {{ persons }}
    where employer_id is not null
    group by all
),

{% for side, end in [('home', 'origin'), ('work', 'destination')] %}
{{ side }}_zones as (
    {{ popsmith.match_labels(
        'select ' ~ side ~ ' from trips', 'select ' ~ end ~ ' from wanted', 'the workers', flows.table, 'none'
    ) }}
),
{% endfor %}

counted as (
    select home_zones.known as origin, work_zones.known as destination, sum(trips.workers) as achieved
    from trips
    inner join home_zones on trips.home = home_zones.given
    inner join work_zones on trips.work = work_zones.given
    group by all
)

select origin, destination, coalesce(target, 0) as target, coalesce(achieved, 0) as achieved
from wanted
full join counted using (origin, destination)
{% endif %}
