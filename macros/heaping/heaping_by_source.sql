{# The indices of the survey, as reported and as corrected, and of each population that has the column. #}
{% macro heaping_by_source(plan, households, persons, populations) -%}
    {%- set heaping, sources = plan.heaping, [] -%}
    {%- set survey = households if heaping.table == 'households' else popsmith.weighted_persons(households, persons) -%}
    {%- do sources.append(('survey', survey, heaping.reported or heaping.column, '_popsmith_weight')) -%}
    {%- if heaping.correct %}{% do sources.append(('survey_corrected', survey, heaping.column,
        '_popsmith_weight')) %}{% endif -%}
    {%- for population in populations if population.name.endswith(heaping.table) -%}
        {%- set columns = adapter.get_columns_in_relation(population) | map(attribute='name') | list -%}
        {%- if heaping.column in columns -%}
            {%- do sources.append((population.name.split('_')[0], population, heaping.column, none)) -%}
        {%- endif -%}
    {%- endfor -%}
    {%- for name, relation, column, weight in sources %}
    select '{{ name }}' as source, *
    from ({{ popsmith.heaping_indices(relation, column, weight, open_age=heaping.open_age) }})
    {{ 'union all' if not loop.last }}
    {%- endfor %}
{%- endmacro %}
