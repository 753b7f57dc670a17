{{ config(enabled=popsmith.runs_reweight()) }}

{% set weights = ref('popsmith', 'reweighted_weights') %}
{% set plan = popsmith.stored_plan() %}

{% if plan %}
{% set bounds = plan.reweight.bounds %}
{% set by_zone = dict(bounds.items() | rejectattr(0, 'in', ['min_expansion', 'max_expansion'])) %}
{# The linear methods may go below 0, and warn of it. #}
{% set floor = {'min': none} if plan.reweight.method in ('linear', 'truncated') else {} %}
{% for column in ['real_weight'] + ([] if plan.reweight.integerise == 'none' else ['integer_weight']) %}
{% set whole = column == 'integer_weight' %}
{% if whole %}
union all
{% endif %}
select source_household_id
from ({{ popsmith.test_weights_within_bounds(weights, column, whole=whole, **dict(floor, **by_zone)) }})
{% if by_zone != bounds %}
{% set has_all_rows = not plan.reweight.subset and (whole or plan.reweight.weight_rows == 'all') %}
{% set slack = 1 if whole else 1e-6 %}
union all
select source_household_id
from {{ weights }}
group by source_household_id, survey_weight
having
    sum({{ column }}) - {{ slack }} >= survey_weight * {{ popsmith.literal(bounds.get('max_expansion')) }}
    or sum({{ column }}) + {{ slack }}
    <= survey_weight * {{ popsmith.literal(bounds.get('min_expansion') if has_all_rows else none) }}
{% endif %}
{% endfor %}
{% else %}
select 1 as dry_run where false
{% endif %}
