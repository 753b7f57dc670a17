{# Runs `test(relation, **options)` for each entry of a list under `checks`, with the offenders as JSON. #}
{% macro configured_checks(entries, test) -%}
    select null::varchar as relation, null::json as offender where false
    {#- While dbt parses, the entries are unchecked, and only their relations are needed. #}
    {%- for entry in (entries if entries is sequence else []) if entry is mapping and entry.relation is string %}
    {%- set options = dict(entry) %}
    {%- set relation = ref('popsmith', options.pop('relation')) %}
    {%- if execute %}
    union all
    select {{ popsmith.literal(entry.relation) }}, to_json(offender)
    from ({{ test(relation, **options) }}) as offender
    {%- endif %}
    {%- endfor %}
{%- endmacro %}
