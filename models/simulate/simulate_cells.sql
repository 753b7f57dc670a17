{{ config(enabled=popsmith.runs_simulate()) }}

{% set survey = popsmith.staged_survey() %}
{% set population = {
    'household': ref('popsmith', 'simulated_households'),
    'person': popsmith.ref_with('survey.persons', 'simulated_persons'),
} %}
{% set fits = ref('popsmith', 'simulate_fits') %}
{% set annealed = popsmith.ref_with('simulate.anneal', 'simulate_annealed') %}
{% set plan = popsmith.stored_plan() %}

{% if plan %}
{% set route, step = plan.simulate, plan.simulate.zones %}
{% set stratum = popsmith.identifier(route.strata[0]) if route.strata else "'all'" %}

with
{% for level in route.levels if not route.anneal %}
{% set columns = route.counted[level] %}
{{ level }}_counts as (
    select {{ popsmith.identifiers(route.strata + columns) }} 0 as _popsmith_expected, count(*) as _popsmith_realised
    from {{ population[level] }}
    group by all
    union all
    select
        {{ popsmith.identifiers(route.strata + columns) }}
        _popsmith_weight * {{ route.structure.size_factor }} as _popsmith_expected,
        0 as _popsmith_realised
    from ({{ popsmith.respondents(plan, survey) }})
    where {{ '_popsmith_is_person' if level == 'person' else '_popsmith_is_first' }}
),

{{ level }}_categories as (
    select
        coalesce({{ stratum }}::varchar, 'NULL') as _popsmith_zone,
        unnest({{ popsmith.literal([level ~ 's'] + columns) }}) as _popsmith_group,
        unnest([
            'total'
            {%- for column in columns %},
            coalesce({{ popsmith.identifier(column) }}::varchar, 'NULL')
            {%- endfor %}
        ]) as _popsmith_category,
        _popsmith_expected,
        _popsmith_realised
    from {{ level }}_counts
),
{% endfor %}

{% for level in (step.counts if step else []) %}
{{ level }}s_by_zone as (
    select
        {{ popsmith.identifier(step.columns[0]) }}::varchar as label,
        {% if population[level] %}
        count(*) as achieved
        {% else %}
        -- Without person rows, households state their size.
        sum({{ popsmith.identifier(plan.survey.household_size.column) }}::bigint) as achieved
        {% endif %}
    from {{ population[level] or population.household }}
    group by all
),
{% endfor %}

-- The survey's weighted count of each category in each stratum. Annealing moves away from the
-- survey, so its controls replace those.
expected as (
    {% if route.anneal %}
    select unnest(cells, max_depth := 2) from {{ annealed }}
    {% else %}
    {% for level in route.levels %}
    select
        {{ popsmith.literal(route.strata[0] if route.strata else 'all') }} as geography,
        _popsmith_zone as zone,
        'survey ' || _popsmith_group as control_group,
        _popsmith_category as control,
        '{{ level }}' as level,
        false as is_hard,
        {{ popsmith.exact_sum('_popsmith_expected') }} as target,
        sum(_popsmith_realised)::double as achieved,
        null::double as achieved_real
    from {{ level }}_categories
    group by all
    {{ 'union all' if not loop.last }}
    {% endfor %}
    {% endif %}
)

select * from expected
{% for level in (step.counts if step else []) %}
union all by name
select
    {{ popsmith.literal(step.columns[0]) }} as geography,
    listed.label as zone,
    'zone {{ level }}s' as control_group,
    {{ popsmith.literal(step.counts[level]) }} as control,
    '{{ level }}' as level,
    false as is_hard,
    listed.{{ level }}s as target,
    coalesce(counted.achieved, 0)::double as achieved,
    null::double as achieved_real
from (select unnest(zones.outcomes, max_depth := 2) from {{ fits }}) as listed
left join {{ level }}s_by_zone as counted on listed.label = counted.label
{% endfor %}
{% endif %}
