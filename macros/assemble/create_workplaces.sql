{% macro create_workplaces(relation, jobs=none) -%}
    {%- set options = popsmith.assemble_options('create_workplaces', kwargs, {'table': relation, 'others': jobs}) -%}
    {%- if not options %}{{ return(popsmith.placeholder()) }}{% endif -%}
    {%- set labels = options.by + options.keep -%}
    with popsmith_classes as (from {{ relation }}),
    {%- if jobs %}
    popsmith_jobs as (from {{ jobs }}),
    {%- endif %}

    counted as materialized (
        select part, labels, low, sum(places)::bigint as places, row_number() over (order by part, labels, low) as cell,
            -- A class without an upper end reaches to the next, and the top one to ten times its start.
            max(coalesce(high, next_low - 1, 10 * greatest(low, 1))) as high
        from ({{ popsmith.grouped_rows('popsmith_classes', relation, options.by, values={
            'labels': 'struct_pack(' ~ popsmith.identifiers(labels) ~ ' _popsmith_none := 0)',
            'label': popsmith.label_text(popsmith.identifier(options.size)),
        }, counts={'places': options.count}, counted=options.check_totals and options.count) }})
        left join ({{ popsmith.class_bounds('popsmith_classes', options.size, relation, 1) }}) using (label)
        group by part, labels, low
    ),

    totals as (
        {%- if jobs %}
        select part, sum(staff)::bigint as jobs
        from ({{ popsmith.grouped_rows(
            'popsmith_jobs', jobs, options.by, counts={'staff': options.staff}, like='popsmith_classes', require='none'
        ) }})
        group by part
        {%- else %}
        select '' as part, -1 as jobs
        {%- endif %}
    ),

    cells as (
        select counted.*, coalesce(jobs, -1) as jobs
        from counted
        left join totals using (part)
        where {{ popsmith.refuse(
            'select sum(places) from counted having sum(places) > 200000000',
            "The limit is 200,000,000 employers, but column '" ~ options.count ~ "' of " ~ relation ~ ' adds up to',
            'Check the counts.'
        ) }}
    )

    select row_number() over (order by cell, place) as employer_id, {{ popsmith.identifiers(labels, 'labels') }} staff
    from ({{ popsmith.solve_by_part('workplace_sizes', 'cells', ['cell', 'low', 'high', 'places', 'jobs'], options) }})
    inner join counted using (cell)
{%- endmacro %}
