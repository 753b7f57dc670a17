{# Runs `test(relation, **options)` for each entry of a list under `checks`, with the offenders as JSON. #}
{% macro configured_checks(name, entries, test) -%}
    select null::varchar as relation, null::json as offender where false
    {#- While dbt parses, the entries are unchecked, and only their relations are needed. #}
    {%- for entry in (entries if entries is sequence else []) if entry is mapping and entry.relation is string %}
    {%- set options = dict(entry) %}
    {%- set relation = ref('popsmith', options.pop('relation')) %}
    {%- if execute and not flags.EMPTY %}
    {%- do popsmith.ask_python(
        'runs.checks:bind_check', {'setting': 'checks.' ~ name ~ '[' ~ loop.index0 ~ ']', 'entry': entry},
        {entry.relation: {'relation': relation}}
    ) %}
    union all
    select {{ popsmith.literal(entry.relation) }}, to_json(offender)
    from ({{ test(relation, **options) }}) as offender
    {%- endif %}
    {%- endfor %}
{%- endmacro %}


{# distribution_close_to, with the weighted survey as the reference. #}
{% macro close_to_survey(model) -%}
    {%- set households = ref('popsmith', 'stg_households') -%}
    {%- set persons = ref('popsmith', 'stg_persons') if popsmith.has_setting('survey.persons') else none -%}
    {%- set node = popsmith.tracked_models().values() | selectattr('alias', 'eq', model.identifier) | first -%}
    {%- set counts_persons = persons and node.name.endswith('persons') -%}
    {%- set reference = popsmith.weighted_persons(households, persons) if counts_persons else households -%}
    {{ popsmith.test_distribution_close_to(model, reference=reference, reference_weight='_popsmith_weight', **kwargs) }}
{%- endmacro %}


{# For a test: the model's rows if they are cells already, else its cells for the given controls. #}
{% macro cells_of(model, controls, options) -%}
    {%- if controls is none -%}
        select * from {{ model }}
    {%- else -%}
        {#- With a `where` config, dbt passes a subquery, which has to be named. -#}
        with popsmith_tested as (select * from {{ model }})
        select * from ({{ popsmith.compare_with_controls(
            'popsmith_tested' if model is string else model, controls, **options
        ) }})
    {%- endif -%}
{%- endmacro %}
