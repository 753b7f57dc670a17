{{ config(enabled=popsmith.population_cells() | length > 0) }}

{% set keys = ['geography', 'zone', 'control_group', 'control'] %}
{% set scopes = {
    'overall': [],
    'group': ['geography', 'control_group'],
    'control': ['geography', 'control_group', 'control'],
    'zone': ['geography', 'zone'],
    'zone_group': ['geography', 'zone', 'control_group'],
} %}
{% set zones = ref('popsmith', 'reweight_zones') if popsmith.runs_reweight() else none %}
{% set solution = ref('popsmith', 'reweight_solution') if popsmith.runs_reweight() else none %}
{% set plan = popsmith.stored_plan() if solution else none %}

with numbered as materialized (
    select row_number() over () as place, population, {{ keys | join(', ') }}, target, achieved, achieved_real
    from {{ ref('popsmith', 'fit_cells') }}
),

-- Numbers group much faster than names, so each scope goes by the place of its first cell.
led as materialized (
    select
        {% for scope, kept in scopes.items() %}
        min(place) over (partition by {{ (['population'] + kept) | join(', ') }}) as {{ scope }}_leader,
        {% endfor %}
        target,
        achieved,
        achieved_real
    from numbered
),

by_weights as (
    {% for is_real, column in [('false', 'achieved'), ('true', 'achieved_real')] %}
    select
        [
            {% for scope in scopes %}
            { 'leader': {{ scope }}_leader, 'scope_number': {{ loop.index }}, 'is_real': {{ is_real }} }
            {{- ',' if not loop.last }}
            {% endfor %}
        ] as grps,
        (zone_group_leader, {{ is_real }}) as part,
        target as x,
        {{ column }} as y
    from led
    where {{ column }} is not null
    {{ 'union all' if loop.first }}
    {% endfor %}
),

scored as materialized (
    {{ popsmith.scored_cells('from by_weights') }}
),

measures as (
    select grp.*, * exclude (grp)
    from ({{ popsmith.summarised_fit('select unnest(grps) as grp, * exclude (grps) from scored') }})
),

{% if plan %}
-- The chi-square distance from the initial weights: overall, and in the zones of each level.
by_level as (
    select
        solution.real_distance,
        solution.integer_distance,
        unnest({{ popsmith.literal([none, 'all'] + plan.reweight.geography.levels) }}) as geography,
        unnest(list_prepend(null, zones._popsmith_codes)) as zone
    from {{ solution }} as solution
    inner join {{ zones }} as zones on solution.zone_id = zones._popsmith_zone
),

distances as (
    {% for weights in ('integer', 'real') %}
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
    {% endfor %}
),
{% endif %}

summaries as (
    select
        numbered.population,
        if(measures.is_real, 'real', 'integer') as weights,
        list_extract({{ popsmith.literal(scopes | list) }}, measures.scope_number) as scope,
        {% for key in keys %}
        case scope
            {% for scope, kept in scopes.items() if key in kept %}
            when '{{ scope }}' then numbered.{{ key }}
            {% endfor %}
        end as {{ key }},
        {% endfor %}
        measures.* exclude (leader, scope_number, is_real)
    from measures
    inner join numbered on measures.leader = numbered.place
)

select
    summaries.*,
    {{ 'distances.chi_wd' if plan else 'null::double' }} as chi_wd
from summaries
{% if plan %}
left join distances
    on
        summaries.population = distances.population
        and summaries.weights = distances.weights
        and summaries.scope = distances.scope
        and summaries.geography is not distinct from distances.geography
        and summaries.zone is not distinct from distances.zone
{% endif %}
order by
    summaries.population,
    summaries.weights,
    list_position({{ popsmith.literal(scopes | list) }}, summaries.scope),
    summaries.{{ keys | join(', summaries.') }}
