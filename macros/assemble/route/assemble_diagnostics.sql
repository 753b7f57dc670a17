{# Warnings for everyone whom a step wanted and could not place, and for gaps that do not fit. #}
{% macro assemble_diagnostics(plan, persons, couples, gaps, network) -%}
    {%- set route, leftovers, children = plan.assemble, [], [] -%}
    {%- for step in route.couples -%}
        {%- do leftovers.append(('unmatched_partners', 'person_id in (select person_id from ' ~ couples
            ~ ' where home is null)', 'found no partner')) -%}
    {%- endfor -%}
    {%- for step in route.children %}{% do children.append('(' ~ step.who ~ ')') %}{% endfor -%}
    {%- if children -%}
        {%- do leftovers.append(('unmatched_children', "household_role in ('alone', 'sharer') and ("
            ~ children | join(' or ') ~ ')', 'are children who found no parent within the limits')) -%}
    {%- endif -%}
    {%- for step in route.hours -%}
        {%- do leftovers.append(('hours_over_limit', 'hours_over_limit',
            'are students above max_hours, with nobody in their group to swap hours with')) -%}
    {%- endfor -%}
    {%- for step in route.schools -%}
        {%- do leftovers.append(('no_school_place', 'school_id is null and (' ~ step.students ~ ')',
            'are students for whom the rolls have no place')) -%}
    {%- endfor -%}
    {%- for step in route.employers -%}
        {%- do leftovers.append(('no_job', 'employer_id is null and (' ~ step.workers ~ ')',
            'are workers for whom the employers have no job')) -%}
    {%- endfor -%}
    {%- for step in route.network -%}
        {%- do leftovers.append(('degree_not_met', popsmith.identifier(step.degree) ~ '::bigint > coalesce((select met'
            ~ ' from friends where id = person_id), 0)', 'have fewer friends than wanted, as no network has exactly '
            ~ 'those degrees (an odd total leaves one short)')) -%}
        {%- do leftovers.append(('network_too_dense', 'person_id in (select unnest([person_id, contact_id]) from '
            ~ network ~ ' where ignores_age)', 'have friends chosen without regard to age or clustering, as the '
            ~ 'degrees are too dense for that')) -%}
    {%- endfor -%}
    {%- if network %}
    with friends as (
        select id, count(*) as met from (select unnest([person_id, contact_id]) as id from {{ network }}) group by id
    )
    {%- endif %}

    {{ popsmith.diagnostic('', '', 'null') }} where false
    {%- for code, condition, text in leftovers %}
    union all
    {{ popsmith.diagnostic(
        'assemble', code,
        popsmith.sentence('In {place}, {persons} of the people ' ~ text ~ '.', place=popsmith.zone_text()),
        table=popsmith.literal(route.people.table), geography='geography', zone='zone', amount='persons'
    ) }}
    from (
        select
            {{ popsmith.literal(route.by | join(' / ') or 'all') }} as geography,
            {{ popsmith.zone_label(route.by) }} as zone,
            count(*) as persons
        from {{ persons }}
        where {{ condition }}
        group by 1, 2
    )
    {%- endfor %}
    {%- for step in route.couples %}
    union all
    {{ popsmith.diagnostic(
        'assemble', 'age_gaps_do_not_fit', popsmith.sentence(
            "In {place}, the partners' ages do not allow the wanted gaps: chi-square is {statistic}",
            'on {degrees_of_freedom} degrees of freedom. See fit_cells, and change assemble.couples.gap.',
            place=popsmith.zone_text(), statistic='round(chi_square, 1)'
        ), geography='geography', zone='zone', control_group="'couples age gap'", amount='chi_square'
    ) }}
    from (
        select distinct
            {{ popsmith.literal(step.by | join(' / ') or 'all') }} as geography, zone, chi_square, degrees_of_freedom
        from {{ gaps }}
        where not fits
    )
    {%- endfor %}
{%- endmacro %}
