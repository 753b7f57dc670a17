{{ config(enabled=popsmith.runs_reweight() and popsmith.setting('reweight.validate') not in (none, [])) }}

{% set units = ref('popsmith', 'reweight_units') %}
{% set zones = ref('popsmith', 'reweight_zones') %}
{% set targets = ref('popsmith', 'reweight_targets') %}
{% set cells = ref('popsmith', 'reweight_cells') %}
{% set plan = popsmith.stored_plan() %}

{% if plan %}
with predictions as materialized (
    {{ popsmith.solve_weights(
        plan, units, zones, targets, function='popsmith_validate', more={'groups': plan.reweight.validate}
    ) }}
),

by_zone as (
    select zone_id, control_id, scaled as achieved, left_out as achieved_real from predictions
),

left_out_targets as (
    select targets.*
    from {{ targets }} as targets
    where targets.control_id in (select predictions.control_id from predictions)
),

predicted as (
    {{ popsmith.cell_fit('left_out_targets', zones, 'by_zone') }}
),

left_out as (
    select
        control_group,
        geography,
        count(*) as cells,
        {{ popsmith.exact_sum('abs(target)') }} as total,
        {{ popsmith.exact_sum('abs(achieved_real - target)') }} as tae_left_out,
        {{ popsmith.exact_sum('abs(achieved - target)') }} as tae_scaled_survey
    from predicted
    group by control_group, geography
),

fitted as (
    select control_group, geography, {{ popsmith.exact_sum('abs(achieved_real - target)') }} as tae_fitted
    from {{ cells }}
    group by control_group, geography
)

select
    left_out.*,
    fitted.tae_fitted,
    1 - left_out.tae_left_out / nullif(round(left_out.tae_scaled_survey, 6), 0) as improvement
from left_out
inner join fitted on left_out.control_group = fitted.control_group and left_out.geography = fitted.geography
order by left_out.control_group, left_out.geography
{% endif %}
