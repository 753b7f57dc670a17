{# The assemble route's rows of `diagnostics`. A model that the settings leave out is none. #}
{% macro assemble_diagnostics(route, persons, homes, couples, gaps, network, cells, commutes) -%}
    {% set zone = popsmith.zone_label(route.by) %}
    with
    {% if network %}
    friends as (
        select id, count(*) as met
        from (select unnest([person_id, contact_id]) as id from {{ network }})
        group by id
    ),
    {% endif %}

    -- Everyone whom a step of the assemble route wanted and could not place.
    left_over as (
        select
            'unmatched_partners' as code,
            'found no partner' as finding,
            {{ zone }} as zone
        from {{ persons }}
        where person_id in (select person_id from {{ couples }} where home is null)
        {% if route.children %}
        union all
        select
            'unmatched_children' as code,
            'are children who found no parent within the limits' as finding,
            {{ zone }} as zone
        from {{ persons }}
        where household_role in ('alone', 'sharer') and (({{ route.children | join(') or (', attribute='who') }}))
        {% endif %}
        {% for step in route.households %}
        union all
        select
            'only_children' as code,
            'live in a home without an adult, as their group has too few' as finding,
            {{ zone }} as zone
        from {{ persons }}
        where household_role != 'resident' and household_id not in (
            select household_id from {{ persons }}
            where {{ popsmith.identifier(step.age) }}::bigint >= {{ step.adult_age }}
        )
        {% if step.partnered %}
        union all
        select 'unmatched_partners' as code, 'found no partner' as finding, {{ zone }} as zone
        from {{ persons }}
        where household_role != 'resident' and ({{ step.partnered }})
            and person_id in (select person_id from {{ homes }} where partner_id is null)
        {% endif %}
        {% if step.role %}
        union all
        select
            'role_not_kept' as code,
            'have another role than the stated one, for which the tables and the age limits leave no place' as finding,
            {{ zone }} as zone
        from {{ persons }} as persons
        inner join ({{ popsmith.coded_labels(
            persons, step.role, route.people.table, step.role_codes, step.roles, 'role_labels'
        ) }}) as _popsmith_roles (_popsmith_label, _popsmith_code)
            on persons.{{ popsmith.identifier(step.role) }}::varchar = _popsmith_label
        where household_role not in ('resident', {{ popsmith.literal(step.roles) }}[_popsmith_code + 1])
        {% endif %}
        {% endfor %}
        {% if route.hours %}
        union all
        select
            'hours_over_limit' as code,
            'are students above max_hours, with nobody in their group to swap hours with' as finding,
            {{ zone }} as zone
        from {{ persons }}
        where hours_over_limit
        {% endif %}
        {% for step in route.schools %}
        union all
        select
            'no_school_place' as code,
            'are students for whom the rolls have no place' as finding,
            {{ zone }} as zone
        from {{ persons }}
        where school_id is null and ({{ step.students }})
        {% endfor %}
        {% for step in route.employers %}
        union all
        select
            'no_job' as code,
            'are workers for whom the employers have no job' as finding,
            {{ zone }} as zone
        from {{ persons }}
        where employer_id is null and ({{ step.workers }})
        {% endfor %}
        {% for step in route.network %}
        union all
        select
            'degree_not_met' as code,
            'have fewer friends than wanted, as no network has exactly those degrees (an odd total leaves one short)'
                as finding,
            {{ zone }} as zone
        from {{ persons }}
        where {{ popsmith.identifier(step.degree) }}::bigint
            > coalesce((select met from friends where id = person_id), 0)
        union all
        select
            'network_too_dense' as code,
            'have friends chosen without regard to age or clustering, as the degrees are too dense for that' as finding,
            {{ zone }} as zone
        from {{ persons }}
        where person_id in (select unnest([person_id, contact_id]) from {{ network }} where ignores_age)
        {% endfor %}
    ),

    left_over_by_zone as (
        select
            code,
            finding,
            {{ popsmith.literal(route.by | join(' / ') or 'all') }} as geography,
            zone,
            count(*) as persons
        from left_over
        group by code, finding, zone
    )

    {{ popsmith.diagnostic(
        'assemble', none,
        popsmith.sentence('In {place}, {persons} of the people {finding}.', place=popsmith.zone_text()),
        code_sql='code', table=popsmith.literal(route.people.table), geography='geography', zone='zone',
        amount='persons'
    ) }}
    from left_over_by_zone
    {% for step in route.gaps %}
    union all
    {{ popsmith.diagnostic(
        'assemble', 'age_gaps_do_not_fit',
        popsmith.sentence(
            "In {place}, the partners' ages do not allow the wanted gaps: chi-square is {statistic}",
            'on {degrees_of_freedom} degrees of freedom. See fit_cells, and change ' ~ step.setting ~ '.',
            place=popsmith.zone_text(), statistic='round(chi_square, 1)'
        ),
        geography='geography', zone='zone', control_group="'couples age gap'", amount='chi_square'
    ) }}
    from (
        select distinct
            {{ popsmith.literal(step.by | join(' / ') or 'all') }} as geography, zone, chi_square, degrees_of_freedom
        from {{ gaps }}
        where not fits
    )
    {% endfor %}
    {% for step in route.households %}
    {% set geography = popsmith.literal(step.by | join(' / ') or 'all') %}
    union all
    {{ popsmith.diagnostic(
        'assemble', 'households_not_met',
        popsmith.sentence(
            'In {place}, the people do not allow the {control_group} of {table_name}: the cells are out by {miss}',
            'in all, of {wanted}. See fit_cells.', place=popsmith.zone_text(),
            miss=popsmith.number_text('round(miss, 1)'), wanted=popsmith.number_text('round(wanted, 1)')
        ),
        table='table_name', geography='geography', zone='zone', control_group='control_group', amount='miss'
    ) }}
    from (
        select {{ geography }} as geography, zone, control_group, table_name,
            {{ popsmith.exact_sum('abs(achieved - target)') }} as miss, {{ popsmith.exact_sum('target') }} as wanted
        from {{ cells }}
        group by all
        having max(abs(achieved - target)) > 1 - 1e-6
    )
    union all
    {{ popsmith.diagnostic(
        'assemble', 'top_size_stretched',
        popsmith.sentence(
            'In {place}, households of {open_from} or more have {mean} members on average, so as to house everyone.',
            'Check that {table_name} is for the same people, and say with `open_top` whether its top class is open.',
            place=popsmith.zone_text(), mean=popsmith.number_text('round(mean, 2)')
        ),
        table='table_name', geography='geography', zone='zone', amount='mean'
    ) }}
    from (
        select {{ geography }} as geography, zone, table_name, open_from, bool_or(is_marked) as is_open,
            round(sum(mean_size * achieved)) / sum(achieved) as mean, sum(achieved) / any_value(homes) as share
        from (select *, sum(achieved) over (partition by zone, control_group) as homes from {{ cells }})
        where open_from is not null and achieved > 0
        group by all
    )
    {#- Where few homes are large, those are seldom very large. #}
    where mean > if(is_open or {{ step.open_top is true }}, if(share < 0.2, 1.6 * open_from, 2 * open_from + 3), open_from)
    {% endfor %}
    {% for step in route.employers if step.flows %}
    union all
    {{ popsmith.diagnostic(
        'assemble', 'flows_not_met',
        popsmith.sentence(
            'From {geography} {zone}, the workers and jobs do not allow the flows: they are out by {shown} in all.',
            'See fit_cells.', shown=popsmith.number_text('round(miss, 1)')
        ),
        table=popsmith.literal(step.flows.table), geography='geography', zone='zone',
        control_group="'workers by zone of work'", amount='miss'
    ) }}
    from (
        select {{ popsmith.literal(step.zone) }} as geography, origin as zone,
            {{ popsmith.exact_sum('abs(achieved - target)') }} as miss
        from {{ commutes }}
        group by all
        having max(abs(achieved - target)) > 1 - 1e-6
    )
    {% endfor %}
    {% for step in route.teachers %}
    union all
    {{ popsmith.diagnostic(
        'assemble', 'too_few_teachers',
        popsmith.sentence('{posts} teaching posts are empty, as too few people meet assemble.teachers.who.'),
        amount='posts'
    ) }}
    from (
        select (sum(wanted) - (select count(teaches_at) from {{ persons }}))::bigint as posts
        from (
            select ceil(count(school_id) / {{ step.pupils_per_teacher }}) as wanted
            from {{ persons }}
            group by school_id
        )
    )
    where posts > 0
    {% endfor %}
{%- endmacro %}
