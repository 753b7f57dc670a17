{% macro fit_measures(relation, target='target', achieved='achieved', within=[], by=[]) -%}
    {#- Without `within`, each group is one table. #}
    {%- set cells -%}
        select
            * replace ({
                'within': part,
                'own': if(len({{ popsmith.literal(within) }}) = 0, grp, null)
            } as part)
        from ({{ popsmith.fit_rows(relation, target, achieved, within, by) }})
    {%- endset -%}
    select {{ popsmith.by_columns() }}, measures.* exclude (grp)
    from ({{ popsmith.summarised_fit(popsmith.scored_cells(cells)) }}) as measures
    order by measures.grp
{%- endmacro %}
