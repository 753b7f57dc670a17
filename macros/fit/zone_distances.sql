{# The reweight route's chi-square distance from the initial weights: overall, and in the zones of each level. #}
{% macro zone_distances(plan, zones, solution) -%}
    with by_level as (
        select
            real_distance,
            integer_distance,
            unnest({{ popsmith.literal([none, 'all'] + plan.reweight.geography.levels) }}) as geography,
            unnest(list_prepend(null, _popsmith_codes)) as zone
        from {{ solution }}
        inner join {{ zones }} on zone_id = _popsmith_zone
    )
    {%- for weights in ('integer', 'real') %}

    select
        'reweighted' as population,
        '{{ weights }}' as weights,
        if(zone is null, 'overall', 'zone') as scope,
        geography,
        zone,
        {{ popsmith.precise_sum(weights ~ '_distance') }} as chi_wd
    from by_level
    group by geography, zone
    {{ 'union all' if loop.first }}
    {%- endfor %}
{%- endmacro %}
