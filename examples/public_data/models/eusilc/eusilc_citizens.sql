select
    region,
    citizenship,
    count(*) as n
from {{ ref('eusilc_census') }}
group by all
