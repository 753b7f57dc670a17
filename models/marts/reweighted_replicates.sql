{{ config(enabled=popsmith.runs_reweight() and popsmith.has_setting('reweight.replicates')) }}

{% set households = ref('popsmith', 'stg_households') %}
{% set units = ref('popsmith', 'reweight_units') %}
{% set zones = ref('popsmith', 'reweight_zones') %}
{% set targets = ref('popsmith', 'reweight_targets') %}
{% set solution = ref('popsmith', 'reweight_solution') %}
{% set plan = popsmith.stored_plan() %}

{% if plan %}
with refitted as materialized (
    {{ popsmith.solve_weights(
        plan, units, zones, targets, function='popsmith_replicate', more={'replicates': plan.reweight.replicates}
    ) }}
),

by_unit as (
    select class_id, unnest(unit_ids) as unit_id, unnest(weights) as weights from refitted
),

by_zone as (
    select class_id, unnest(zone_ids) as zone_id, unnest(factors) as factors, unnest(effects) as effect from refitted
),

fitted as (
    {{ popsmith.class_factors(solution) }}
),

class_households as (
    select
        by_unit.class_id,
        list({
            'source_household_id': households._popsmith_source_household,
            'weight': households._popsmith_weight,
            'weights': by_unit.weights
        } order by by_unit.unit_id) as households
    from by_unit
    inner join {{ households }} as households on by_unit.unit_id = households._popsmith_household
    group by by_unit.class_id
),

class_zones as (
    select
        by_zone.class_id,
        list({
            'levels': {{ 'zones._popsmith_levels' if plan.reweight.geography.levels else "{ 'zone': 'all' }" }},
            'factor': coalesce(fitted.factor, 0),
            'factors': by_zone.factors,
            'effect': by_zone.effect
        } order by by_zone.zone_id) as zones
    from by_zone
    inner join {{ zones }} as zones on by_zone.zone_id = zones._popsmith_zone
    left join fitted on by_zone.zone_id = fitted.zone_id and by_zone.class_id = fitted.class_id
    group by by_zone.class_id
)

select class_households.class_id, class_households.households, class_zones.zones
from class_households
inner join class_zones on class_households.class_id = class_zones.class_id
order by class_households.class_id
{% endif %}
