{{ config(enabled=popsmith.settings() is not none) }}

{% set prepared = popsmith.ref_with('prepare', 'prepared_sample') %}
{% set households = popsmith.ref_with('survey', 'stg_households') %}
{% set persons = popsmith.ref_with('survey.persons', 'stg_persons') %}
{% set reweight = {
    'units': ref('popsmith', 'reweight_units'),
    'targets': ref('popsmith', 'reweight_targets'),
    'cells': ref('popsmith', 'reweight_cells'),
} if popsmith.runs_reweight() else none %}
{% set fits = ref('popsmith', 'simulate_fits') if popsmith.runs_simulate() else none %}
{% set annealed = popsmith.ref_with('simulate.anneal', 'simulate_annealed') if fits else none %}
{% set assembled = popsmith.ref_with('assemble', 'assembled_persons') %}
{% set preparation = popsmith.stored_plan('prepare_plan') if prepared else none %}
{% set plan = popsmith.stored_plan() %}

{% if plan %}
{% set zones = plan.simulate.zones if fits else none %}
{% set regions %}(select unnest(zones.cells).region as region from {{ fits }}){% endset %}
{% set entries = popsmith.ask_python(
    'audit.routes:audit_inputs',
    {'plan': plan, 'preparation': preparation, 'regions': regions if zones and zones.region else none},
    {'fits': {'relation': fits}} if fits else {}
) %}

-- What the raw tables hold, as Python counted it. A part without a reason should have been used.
with entries as (
    select *, row_number() over () as position
    from (
        select unnest(from_json({{ popsmith.literal(tojson(entries or [])) }}, '[{
            "step": "varchar", "setting": "varchar", "table_name": "varchar", "column_name": "varchar",
            "traced_as": "varchar", "cells_per_row": "bigint", "rows_merged": "bigint",
            "parts": [{"reason": "varchar", "rows": "bigint", "total": "double"}]
        }]'), max_depth := 2)
    )
),

read as (
    select
        *,
        list_filter(parts, lambda part: part['reason'] is not null) as left_out,
        list_sum([part['rows'] for part in parts]) as rows_read,
        list_sum([part['total'] for part in parts]) as total_read,
        coalesce(list_sum([part['rows'] for part in left_out]), 0) as rows_left_out,
        coalesce(list_sum([part['total'] for part in left_out]), 0) as total_left_out
    from entries
),

{% if households %}
weighted as (
    select _popsmith_household, _popsmith_weight from {{ households }}
    where _popsmith_weight > 0
),
{% endif %}

-- What arrived in the models.
traced as (
    select null::varchar as traced_as, null::bigint as cells, null::double as total
    where false
    {% if prepared %}
    union all
    select 'prepared' as traced_as, count(*) as cells, null as total from {{ prepared }}
    {% endif %}
    {% if households %}
    union all
    select 'survey households' as traced_as, count(*) as cells, {{ popsmith.exact_sum('_popsmith_weight') }} as total
    from weighted
    {% endif %}
    {% if persons %}
    union all
    select
        'survey persons' as traced_as,
        count(*) as cells,
        {{ popsmith.exact_sum('weighted._popsmith_weight') }} as total
    from {{ persons }}
    inner join weighted using (_popsmith_household)
    {% endif %}
    {% if reweight %}
    union all
    select
        unnest(['drawable households', 'drawable persons']) as traced_as,
        unnest([count(*), sum(persons)]) as cells,
        null as total
    from {{ reweight.units }}
    where stratum_id is not null
    union all
    select 'reweight group ' || group_id as traced_as, cells, total
    from ({{ popsmith.used_targets(reweight.targets, reweight.cells) }})
    union all
    select 'reweight zones' as traced_as, count(distinct zone) as cells, null as total
    from {{ reweight.cells }}
    where geography = {{ popsmith.literal(plan.reweight.geography.levels[-1:] | join) }}
    {% endif %}
    {% for level in (zones.counts if zones else []) %}
    union all
    select 'zone {{ level }}s' as traced_as, count(*) as cells, {{ popsmith.exact_sum(level ~ 's') }} as total
    from (select unnest(zones.outcomes, max_depth := 2) from {{ fits }})
    where region is not null
    {% endfor %}
    {% if annealed %}
    union all
    select 'anneal group ' || group_id as traced_as, cells, total
    from (select unnest(used, max_depth := 2) from {{ annealed }})
    union all
    select 'anneal zones' as traced_as, count(distinct zone) as cells, null as total
    from (select unnest(cells, max_depth := 2) from {{ annealed }})
    where geography = {{ popsmith.literal(plan.simulate.anneal.reweight.geography.levels[-1:] | join) }}
    {% endif %}
    {% if assembled %}
    union all
    select
        unnest(['assembled rows', 'assembled total']) as traced_as,
        unnest([count(*), null]) as cells,
        count(*) as total
    from {{ assembled }}
    {% endif %}
),

compared as (
    select
        read.*,
        case
            when read.traced_as is null or read.traced_as = 'assembled total' then rows_read - rows_left_out
            else coalesce(traced.cells, 0) // cells_per_row + rows_merged
        end as rows_used,
        if(read.traced_as is null, total_read - total_left_out, coalesce(traced.total, 0)) as total_used,
        total_read - total_left_out - total_used as gap
    from read
    left join traced on read.traced_as = traced.traced_as
)

select
    step,
    nullif(setting, '') as setting,
    table_name,
    column_name,
    rows_read::bigint as rows_read,
    if(column_name is null, null, total_read) as total_read,
    rows_used::bigint as rows_used,
    if(column_name is null, null, total_used) as total_used,
    rows_left_out::bigint as rows_left_out,
    if(column_name is null, null, total_left_out) as total_left_out,
    list_aggregate([concat(part['rows'], ' because ', part['reason']) for part in left_out], 'string_agg', '; ')
        as reasons,
    (rows_read - rows_left_out - rows_used)::bigint as rows_unexplained,
    -- Each cell is added to nine decimals, and a sum of doubles is good to about twelve digits.
    case
        when column_name is null then null
        when abs(gap) <= 1e-9 * rows_read * cells_per_row + 1e-12 * abs(total_read) then 0
        else gap
    end as total_unexplained,
    traced_as is not null as is_traced
from compared
order by position
{% endif %}
