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
    with numbered as materialized (
        select row_number() over () as place, population, {{ keys | join(', ') }}, target, achieved, achieved_real
        from {{ cells }}
    ),

    {#- Numbers group much faster than names, so each scope goes by the place of its first cell. #}
    led as materialized (
        select
            target,
            achieved,
            achieved_real,
            {%- for scope, kept in scopes.items() %}
            min(place) over (partition by {{ (['population'] + kept) | join(', ') }}) as {{ scope }}_leader,
            {%- endfor %}
        from numbered
    ),

    by_weights as (
        {%- for is_real, column in [('false', 'achieved'), ('true', 'achieved_real')] %}
        select
            [
                {%- for scope in scopes %}
                {'leader': {{ scope }}_leader, 'scope': {{ loop.index }}, 'is_real': {{ is_real }}},
                {%- endfor %}
            ] as grps,
            (zone_group_leader, {{ is_real }}) as part,
            target as x,
            {{ column }} as y
        from led
        where {{ column }} is not null
        {{ 'union all' if loop.first }}
        {%- endfor %}
    ),

    scored as materialized (
        {{ popsmith.scored_cells('from by_weights') }}
    ),

    summaries as (
        select
            population,
            if(grp.is_real, 'real', 'integer') as weights,
            {{ popsmith.literal(scopes | list) }}[grp.scope] as scope,
            {%- for key in keys %}
            case scope
                {%- for scope, kept in scopes.items() if key in kept %} when '{{ scope }}' then {{ key }}{% endfor %}
            end as {{ key }},
            {%- endfor %}
            measures.* exclude (grp)
        from ({{ popsmith.summarised_fit('select unnest(grps) as grp, * exclude (grps) from scored') }}) as measures
        inner join numbered on grp.leader = place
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
