{# The relations of every population that these settings make. #}
{% macro population_marts() -%}
    {%- set marts = [] -%}
    {%- for population in popsmith.population_cells() if population != 'reweighted' or popsmith.draws_households() -%}
        {%- do marts.append(ref('popsmith', population ~ '_households')) -%}
        {%- if population == 'assembled' or popsmith.has_setting('survey.persons') -%}
            {%- do marts.append(ref('popsmith', population ~ '_persons')) -%}
        {%- endif -%}
    {%- endfor -%}
    {{ return(marts) }}
{%- endmacro %}
