{% macro assign_employers(relation, employers, distances=none, flows=none) -%}
    {%- set options = popsmith.assemble_options(
        'assign_employers', kwargs, {'people': relation, 'table': employers, 'distances': distances, 'flows': flows}
    ) -%}
    {%- if not options %}{{ return(popsmith.placeholder()) }}{% endif -%}
    {%- set employer, links = popsmith.identifier(options.employer), distances or flows -%}
    {%- set home, site = (popsmith.identifier(options.zone), popsmith.identifier(options.employer_zone))
        if links else ("''", "''") -%}
    with popsmith_people as (from {{ relation }}),
    popsmith_employers as (from {{ employers }}),
    {%- if links %}
    popsmith_links as (from {{ links }}),
    {%- endif %}
    popsmith_workers as (from popsmith_people where {{ options.workers }}),

    drawn as (
        {{ popsmith.drawn_people(
            'popsmith_workers', options, 'workers', values={'zone_label': popsmith.label_text(home)}
        ) }}
    ),

    details as (
        select distinct {{ popsmith.identifiers(options.keep) }} {{ employer }}, {{ site }} as _popsmith_site
        from popsmith_employers
    ),

    employers as (
        select part, zone_label, employer_id, sum({{ 'staff' if options.staff else 1 }})::bigint as staff
        from ({{ popsmith.grouped_rows(
            'popsmith_employers', employers, options.by, counts={'staff': options.staff} if options.staff else {},
            values={'employer_id': employer, 'zone_label': popsmith.label_text(site)}, like='popsmith_people',
            counted=options.check_totals and options.staff
        ) }})
        where {{ popsmith.refuse_bad_keys('details', employer, "column '" ~ options.employer ~ "' of " ~ employers) }}
        group by all
    ),

    {% if links -%}
    {{ popsmith.zone_links('drawn', 'employers', options.employer_zone, options) }}
    {%- endif %}
    {%- set within = 'part, zone' if links else 'part' %}

    workers as (
        select id, {{ within }}, row_number() over (partition by {{ within }} order by draw, id) as place
        from drawn {{ 'inner join home_zones using (zone_label)' if links }}
    ),

    jobs as (
        select {{ within }}, employer_id, row_number() over (
            partition by {{ within }} order by {{ popsmith.uniform('job', 'assemble/jobs', options.seed) }}, job
        ) as place
        from (
            select {{ within }}, employer_id, unnest(range(last_job - staff, last_job)) as job
            from (select *, sum(staff) over (order by part, employer_id)::bigint as last_job from employers)
            {{ 'inner join site_zones using (zone_label)' if links }}
        )
    ),

    {% if links -%}
    sides as (
        select part, zone, true as is_left, count(*) as people from workers group by all
        union all
        select part, zone, false, count(*) from jobs group by all
    ),

    trips as (
        select
            part, origin, destination,
            unnest(range(last_worker - people + 1, last_worker + 1)) as worker,
            unnest(range(last_job - people + 1, last_job + 1)) as job
        from (
            select
                *,
                sum(people) over (partition by part, origin order by destination)::bigint as last_worker,
                sum(people) over (partition by part, destination order by origin)::bigint as last_job
            from ({{ popsmith.solve_by_part(
                'commutes', 'sides', ['is_left', 'zone', 'people'], options,
                ('links', ['origin', 'destination', 'value'])
            ) }})
        )
    ),

    hired as (
        select id, employer_id
        from trips
        inner join workers on trips.part = workers.part and origin = workers.zone and worker = workers.place
        inner join jobs on trips.part = jobs.part and destination = jobs.zone and job = jobs.place
    )
    {%- else -%}
    hired as (select id, employer_id from workers inner join jobs using (part, place))
    {%- endif %}

    select
        popsmith_people.*, {{ popsmith.identifiers(options.keep, 'details') }} hired.employer_id
        {{- ', details._popsmith_site as work_zone' if links }}
    from popsmith_people
    left join hired on popsmith_people.{{ popsmith.identifier(options.key) }} = hired.id
    left join details on hired.employer_id = details.{{ employer }}
{%- endmacro %}
