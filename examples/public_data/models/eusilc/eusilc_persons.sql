select
    region,
    sex,
    age_band,
    count(*) as n
from {{ ref('eusilc_census') }}
group by all
