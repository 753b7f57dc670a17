{% macro create_employers(relation) -%}
    {%- set options = popsmith.assemble_options('create_employers', kwargs, {'table': relation}) -%}
    {%- if not options %}{{ return(popsmith.placeholder()) }}{% endif -%}
    {%- set labels, bounds = options.by + [options.industry], {} -%}
    {%- for name in ['min_employers', 'max_employers', 'min_staff', 'max_staff'] -%}
        {%- do bounds.update({name: options[name]}) -%}
    {%- endfor -%}
    with popsmith_industries as (from {{ relation }}),

    bounds as (
        select *, md5_number_lower(part) as industry_key
        from ({{ popsmith.grouped_rows('popsmith_industries', relation, labels, counts=bounds, values={
            'labels': 'struct_pack(' ~ popsmith.identifiers(labels).rstrip(', ') ~ ')'
        }, counted=options.check_totals and options.max_staff) }})
    ),

    -- Staff need an employer, so each bound is narrowed where the other is 0.
    industries as (
        select
            part,
            labels,
            greatest(min_employers + floor((max_employers - min_employers + 1)
                * {{ popsmith.uniform('industry_key', 'assemble/employers/number', options.seed) }}),
                sign(min_staff))::bigint as employers,
            sign(employers) * (min_staff + floor((max_staff - min_staff + 1)
                * {{ popsmith.uniform('industry_key', 'assemble/employers/staff', options.seed) }}))::bigint as jobs
        from bounds
        where {{ popsmith.refuse(
            'select ' ~ popsmith.group_text() ~ ' from bounds group by part having count(*) > 1 or bool_or('
            ~ 'min_employers > max_employers or min_staff > max_staff or (max_employers = 0 and min_staff > 0))',
            "These industries in column '" ~ options.industry ~ "' of " ~ relation
            ~ ' are repeated, or have bounds that contradict each other', 'Correct those rows.'
        ) }}
        and {{ popsmith.refuse(
            'select sum(max_employers) from bounds having sum(max_employers) > 200000000',
            "The limit is 200,000,000 employers, but column '" ~ options.max_employers ~ "' of " ~ relation
            ~ ' adds up to', 'Check the counts.'
        ) }}
    ),

    numbered as (
        select *, md5_number_lower(concat(part, '/', place)) as employer_key
        from (select *, unnest(range(1, employers + 1)) as place from industries)
    ),

    -- Each employer has one job while they last. The rest go by exponential weights, whole so that sums are exact.
    weighted as (
        select *, 1 + floor(-1e6 * ln({{ popsmith.uniform('employer_key', 'assemble/employers/size', options.seed) }})
        )::bigint as weight
        from numbered
    ),

    running as (
        select
            *,
            greatest(jobs - employers, 0) as spare,
            sum(weight) over (partition by part order by place) as so_far,
            sum(weight) over (partition by part) as total
        from weighted
    )

    select
        row_number() over (order by part, place) as employer_id,
        {{ popsmith.identifiers(labels, 'labels') }}
        ((place <= jobs)::int + spare * so_far // total - spare * (so_far - weight) // total)::bigint as staff
    from running
{%- endmacro %}
