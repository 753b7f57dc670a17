{# One row, with a column for each step's fit. #}
{% macro fit_steps(plan, inputs) -%}
    {%- do popsmith.reuse_cells(plan, inputs) -%}
    with {{ popsmith.route_ctes(plan, inputs) }}
    popsmith_counted as (
        select {{ plan.simulate.steps | length }} as steps
    )

    select
        steps,
        {%- for step in plan.simulate.steps %}
        (select fit from {{ step.name }} as fit) as {{ step.name }},
        {%- endfor %}
    from popsmith_counted
{%- endmacro %}
