{# The population's distinct combinations of a step's keys, numbered from 0, with their sizes. #}
{% macro step_cells(step) -%}
    select *, row_number() over (order by {{ popsmith.step_keys(step) }} n_rows) - 1 as cell
    from (
        select {{ popsmith.step_keys(step, 'population') }} count(*) as n_rows
        from {{ step.population }} as population
        group by all
    )
    {%- if step.kind == 'components' %}
    {#- A total that is 0 or NULL needs no donor. #}
    where key_1 <> 0
    {%- endif %}
{%- endmacro %}
