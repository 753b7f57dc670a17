{{ config(enabled=popsmith.runs_simulate()) }}

{% set survey = {
    'households': ref('popsmith', 'stg_households'),
    'persons': popsmith.ref_with('survey.persons', 'stg_persons'),
} %}
{% set level = 'person' if survey.persons else 'household' %}
{% set population = ref('popsmith', 'simulated_' ~ level ~ 's') %}
{% set plan = popsmith.stored_plan() %}

{% if plan %}
{% set key_sets = plan.simulate.disclosure_keys or [[]] %}

with popsmith_respondents as materialized (
    select * from ({{ popsmith.survey_rows(plan, survey, level) }})
    where _popsmith_weight > 0
),

-- One pass over the population serves every set of keys.
popsmith_grouped as materialized (
    select {{ popsmith.identifiers(key_sets | sum(start=[]) | unique) }} count(*) as _popsmith_rows
    from {{ population }}
    group by all
)

{% for keys in key_sets %}
select *
from ({{ popsmith.replicated_uniques('popsmith_grouped', '_popsmith_rows', 'popsmith_respondents', keys) }})
{{ 'union all' if not loop.last }}
{% endfor %}
{% endif %}
