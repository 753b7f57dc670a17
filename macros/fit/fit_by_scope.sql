{# The fit_summary mart. `cells` is like fit_cells; `distances` like `zone_distances`, or none. #}
{% macro fit_by_scope(cells, distances=none) -%}
    {%- set keys = ['geography', 'zone', 'control_group', 'control'] -%}
    {%- set scopes = {
        'overall': [],
        'group': ['geography', 'control_group'],
        'control': ['geography', 'control_group', 'control'],
        'zone': ['geography', 'zone'],
        'zone_group': ['geography', 'zone', 'control_group'],
    } -%}
    with by_weights as (
        {%- for weights, column in [('integer', 'achieved'), ('real', 'achieved_real')] %}
        select population, '{{ weights }}' as weights, {{ keys | join(', ') }}, target as x, {{ column }} as y
        from {{ cells }}
        where {{ column }} is not null
        {{ 'union all' if loop.first }}
        {%- endfor %}
    ),

    scored as materialized (
        {{ popsmith.scored_cells(
            'select *, dense_rank() over (order by population, weights, geography, zone, control_group) as part '
            ~ 'from by_weights'
        ) }}
    ),

    scoped as (
        select
            unnest([
                {%- for scope, kept in scopes.items() %}
                struct_pack(
                    population, weights, scope := '{{ scope }}'
                    {%- for key in keys %}, {{ key if key in kept else key ~ ' := null::varchar' }}{% endfor %}
                ),
                {%- endfor %}
            ]) as grp,
            part, part_total, x, y, z, zm
        from scored
    ),

    summaries as (
        select grp.*, * exclude (grp) from ({{ popsmith.summarised_fit('select * from scoped') }})
    )

    select summaries.*, {{ 'distances.chi_wd' if distances else 'null::double' }} as chi_wd
    from summaries
    {%- if distances %}
    left join ({{ distances }}) as distances
        on summaries.population = distances.population
        and summaries.weights = distances.weights
        and summaries.scope = distances.scope
        and summaries.geography is not distinct from distances.geography
        and summaries.zone is not distinct from distances.zone
    {%- endif %}
    order by
        summaries.population,
        summaries.weights,
        list_position({{ popsmith.literal(scopes | list) }}, summaries.scope),
        {%- for key in keys %}
        summaries.{{ key }}{{ ',' if not loop.last }}
        {%- endfor %}
{%- endmacro %}
