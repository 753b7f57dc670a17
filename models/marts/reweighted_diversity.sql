{{ config(enabled=popsmith.runs_reweight()) }}

-- depends_on: {{ ref('popsmith', 'reweight_cells') }}
{% set households = ref('popsmith', 'stg_households') %}
{% set zones = ref('popsmith', 'reweight_zones') %}
{% set solution = ref('popsmith', 'reweight_solution') %}
{% set plan = popsmith.stored_plan() %}

{% if plan %}
select
    {{ popsmith.identifiers(plan.reweight.geography.levels, 'zones._popsmith_levels') }}
    solution.households,
    {{ 'null::bigint' if plan.reweight.integerise == 'none' else 'len(solution.unit_ids)' }} as households_used,
    nullif(solution.effective_size, 0) as effective_size,
    nullif(solution.effective_size_real, 0) as effective_size_real,
    households._popsmith_source_household as most_copied_household_id,
    nullif(solution.most_copies, 0) as most_copies,
    nullif(solution.expected_copies, 0) as expected_copies
from {{ solution }} as solution
inner join {{ zones }} as zones on solution.zone_id = zones._popsmith_zone
left join {{ households }} as households on solution.most_copied_unit = households._popsmith_household
order by solution.zone_id
{% endif %}
