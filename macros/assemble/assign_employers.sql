{% macro assign_employers(relation, employers) -%}
    {%- set options = popsmith.assemble_options(
        'assign_employers', kwargs, {'people': relation, 'table': employers}
    ) -%}
    {%- if not options %}{{ return(popsmith.placeholder()) }}{% endif -%}
    {%- set employer = popsmith.identifier(options.employer) -%}
    with popsmith_people as (from {{ relation }}),
    popsmith_employers as (from {{ employers }}),
    popsmith_workers as (from popsmith_people where {{ options.workers }}),

    workers as (
        select id, part, row_number() over (partition by part order by draw, id) as place
        from ({{ popsmith.drawn_people('popsmith_workers', options, 'workers') }})
    ),

    details as (select distinct {{ popsmith.identifiers(options.keep) }} {{ employer }} from popsmith_employers),

    employers as (
        select part, employer_id, sum({{ 'staff' if options.staff else 1 }})::bigint as staff
        from ({{ popsmith.grouped_rows(
            'popsmith_employers', employers, options.by, counts={'staff': options.staff} if options.staff else {},
            values={'employer_id': employer}, like='popsmith_people', counted=options.check_totals and options.staff
        ) }})
        where {{ popsmith.refuse_bad_keys('details', employer, "column '" ~ options.employer ~ "' of " ~ employers) }}
        group by all
    ),

    jobs as (
        select part, employer_id, row_number() over (
            partition by part order by {{ popsmith.uniform('job', 'assemble/jobs', options.seed) }}, job
        ) as place
        from (
            select part, employer_id, unnest(range(last_job - staff, last_job)) as job
            from (select *, sum(staff) over (order by part, employer_id)::bigint as last_job from employers)
        )
    ),

    hired as (select id, employer_id from workers inner join jobs using (part, place))

    select popsmith_people.*, {{ popsmith.identifiers(options.keep, 'details') }} hired.employer_id
    from popsmith_people
    left join hired on popsmith_people.{{ popsmith.identifier(options.key) }} = hired.id
    left join details on hired.employer_id = details.{{ employer }}
{%- endmacro %}
