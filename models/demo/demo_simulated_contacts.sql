{{ config(enabled=project_name == 'popsmith' and var('popsmith', none) is none, materialized='table') }}

with staff as (
    {{ popsmith.assign_employers(
        ref('popsmith', 'simulated_persons'), ref('popsmith', 'assembled_employers'), flows=ref('demo_commutes'),
        zone='district', origin='home', destination='work', workers="status = 'employed'",
        staff='staff', keep='industry'
    ) }}
)

select * from ({{ popsmith.contact_layers('staff', employer='employer_id', closed_work="industry = 'services'") }})
