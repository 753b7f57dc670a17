{# The route's rows of `fit_cells`. Annealing moves away from the survey, so its controls replace it. #}
{% macro simulated_fit(plan, inputs) -%}
    {%- set route = plan.simulate -%}
    {%- if route.anneal %}
    select unnest(cells, max_depth := 2) from {{ inputs.annealed }}
    {%- else %}
    {%- for level in route.population %}
    {{ 'union all' if not loop.first }}
    ({{ popsmith.expected_cells(plan, inputs, level) }})
    {%- endfor %}
    {%- endif %}
    {%- for level in (route.zones.counts if route.zones else []) %}
    union all by name
    ({{ popsmith.zone_cells(plan, inputs, level) }})
    {%- endfor %}
{%- endmacro %}
