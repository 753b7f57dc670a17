{{ config(enabled=popsmith.has_setting('heaping') and popsmith.has_setting('survey')) }}

{% set households = ref('popsmith', 'stg_households') %}
{% set persons = popsmith.ref_with('survey.persons', 'stg_persons') %}
{% set populations = [] %}
{% for route in popsmith.population_cells() if route != 'reweighted' or popsmith.draws_households() %}
{% set has_persons = route == 'assembled' or popsmith.has_setting('survey.persons') %}
{% do populations.append({
    'name': route,
    'households': ref('popsmith', route ~ '_households'),
    'persons': ref('popsmith', route ~ '_persons') if has_persons else none,
}) %}
{% endfor %}
{% set plan = popsmith.stored_plan() %}

{% if plan %}
{% set heaping = plan.heaping %}

with popsmith_survey as (
    select * from {{ households if heaping.table == 'households' else popsmith.weighted_persons(households, persons) }}
),

as_reported as (
    {{ popsmith.heaping_indices(
        'popsmith_survey', heaping.reported or heaping.column, '_popsmith_weight', open_age=heaping.open_age
    ) }}
)

select 'survey' as source, * from as_reported
{% if heaping.correct %}
union all
select 'survey_corrected' as source, *
from ({{ popsmith.heaping_indices('popsmith_survey', heaping.column, '_popsmith_weight', open_age=heaping.open_age) }})
{% endif %}
{% for population in populations %}
{% set rows = population[heaping.table] %}
{% if heaping.column in popsmith.fetch('describe ' ~ rows) | map(attribute='column_name') %}
union all
select '{{ population.name }}' as source, *
from ({{ popsmith.heaping_indices(rows, heaping.column, open_age=heaping.open_age) }})
{% endif %}
{% endfor %}
{% endif %}
