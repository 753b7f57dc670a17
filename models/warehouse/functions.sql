{{ config(
    enabled=popsmith.settings() is not none,
    materialized='popsmith_view',
    post_hook='{{ popsmith.ensure_functions() }}'
) }}

-- depends_on: {{ ref('popsmith', 'stg_plan') }}

select functions.name, functions.signature
from (
    values
    {% for name, (required, optional) in popsmith.warehouse_functions().items() %}
    (
        {{ popsmith.literal(name) }},
        {{ popsmith.literal(popsmith.function_signature(name, required, optional)) }}
    ){{ ',' if not loop.last }}
    {% endfor %}
) as functions (name, signature)
order by functions.name
