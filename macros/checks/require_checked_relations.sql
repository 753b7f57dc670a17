{# dbt silently drops a test whose model is disabled, and a check must never lapse that way. #}
{% macro require_checked_relations(checks) -%}
    {%- set needed = ['fit_cells'] if checks.fit else [] -%}
    {%- if checks.fit and checks.fit.population -%}
        {%- set population = checks.fit.population -%}
        {%- do needed.append(population ~ ('_weights' if population == 'reweighted' else '_households')) -%}
    {%- endif -%}
    {%- for entries in checks.values() if entries is sequence and entries is not mapping -%}
        {%- do needed.extend(entries | map(attribute='relation')) -%}
    {%- endfor -%}
    {%- for name in needed + (['stg_households'] if checks.distribution else []) -%}
        {%- if 'model.popsmith.' ~ name not in graph.nodes -%}
            {%- do exceptions.raise_compiler_error(
                'popsmith.checks needs ' ~ name ~ ', which these settings do not build. Remove that check.'
            ) -%}
        {%- endif -%}
    {%- endfor -%}
{%- endmacro %}
