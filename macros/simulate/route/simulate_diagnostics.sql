{# The notes of each step's fit, and the warnings of annealing. #}
{% macro simulate_diagnostics(plan, inputs) -%}
    {{ popsmith.diagnostic('', '', 'null') }}
    where false
    {%- for step in plan.simulate.steps %}

    union all
    {{ popsmith.diagnostic(
        'simulate', none, 'note.message', code_sql='note.code', amount='note.amount',
        table=popsmith.literal(step.table.name if step.table else step.source),
        column=popsmith.literal(step.columns | join(', '))
    ) }}
    from (select unnest({{ step.name }}.notes) as note from {{ inputs.fits }})
    {%- endfor %}
    {%- if plan.simulate.anneal %}

    union all
    select unnest(warnings, max_depth := 2) from {{ inputs.annealed }}
    {%- endif %}
{%- endmacro %}
