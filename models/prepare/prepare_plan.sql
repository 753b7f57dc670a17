{{ config(enabled=popsmith.has_setting('prepare')) }}

-- A plan of its own, because stg_plan may read the prepared sample.
-- depends_on: {{ ref('popsmith', 'stg_settings') }}
{% set table = popsmith.setting('prepare.table') %}
{% set plan = popsmith.ask_python(
    'prepare.plan:plan_prepare',
    {
        'settings': popsmith.setting('prepare'),
        'seed': popsmith.setting('seed') if popsmith.has_setting('seed') else 1,
        'survey': (popsmith.settings() or {}).get('survey'),
        'root': 'popsmith.prepare',
    },
    {table: popsmith.locate(table)} if table is string else {}
) %}

select {{ popsmith.literal(tojson(plan)) }} as plan
