{{ config(enabled=project_name == 'popsmith' and var('popsmith', none) is none, materialized='table') }}

with assembled as (
    {{ popsmith.contact_matrix(
        ref('popsmith', 'assembled_contacts'), ref('popsmith', 'assembled_persons'), layer='household'
    ) }}
),

shares as (
    select
        age,
        contact_age,
        coalesce(assembled.contacts / sum(assembled.contacts) over (), 0) as assembled_share,
        coalesce(truth.contacts / sum(truth.contacts) over (), 0) as true_share
    from assembled
    full join {{ ref('demo_coresidents') }} as truth using (age, contact_age)
)

select *, round(sum(abs(assembled_share - true_share)) over () / 2, 4) as distance
from shares
order by age, contact_age
