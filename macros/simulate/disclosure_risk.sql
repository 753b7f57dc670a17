{% macro disclosure_risk(relation, survey, keys, household_id=none, targets=[]) -%}
    {%- set keys = popsmith.as_list(keys) -%}
    {%- set columns = (keys + popsmith.as_list(targets)) | unique | list -%}
    {%- do popsmith.require_plugin() -%}
    with
    {%- for name, table in {'population': relation, 'survey': survey}.items() %}
    {%- do popsmith.require_columns(table, columns + [household_id]) %}
    popsmith_{{ name }} as not materialized (
        select
            {{ popsmith.identifiers(columns) }}
            {{ popsmith.identifier(household_id) if household_id else 'null' }} as _popsmith_household,
            1 as _popsmith_weight
        from {{ table }}
    ){{ ',' if loop.first }}
    {%- endfor %}

    select *
    from ({{ popsmith.disclosure_measures(
        'popsmith_population', 'popsmith_population' if targets else '(from popsmith_population limit 0)', 'popsmith_survey',
        {'key_sets': [keys], 'categories': columns, 'quantities': []}, household_id
    ) }})
{%- endmacro %}
