select
    region,
    size_class,
    count(distinct hid) as n
from {{ ref('eusilc_census') }}
group by all
