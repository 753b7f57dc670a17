{{ config(enabled=project_name == 'popsmith' and var('popsmith', none) is none, materialized='table') }}

with distances as (
    {{ popsmith.zone_distances(ref('demo_district_centres'), zone='district', x='east_km', y='north_km') }}
),

pupils as (
    {{ popsmith.assign_schools(
        ref('popsmith', 'reweighted_persons'), ref('demo_rolls'), 'distances', zone='district',
        students='age between 5 and 15',
        household='household_id', school='school', roll_age='age', roll='places'
    ) }}
)

select * from ({{ popsmith.contact_layers('pupils', household='household_id', school='school_id', max_contacts=8) }})
