{{ config(
    enabled=popsmith.settings() is not none,
    materialized='view',
    post_hook='{{ popsmith.ensure_functions() }}'
) }}

-- depends_on: {{ ref('popsmith', 'stg_plan') }}

{{ popsmith.function_list() }}
