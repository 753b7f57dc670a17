{% macro correct_heaps(relation, column, key, heaps='5year', weight=none, seed=1) -%}
    {%- set plan = popsmith.plan_correction('correct_heaps', relation,
        {'column': column, 'key': key, 'weight': weight}, dict(kwargs, heaps=heaps)) -%}
    {{ popsmith.corrected_rows(plan.rows, plan, seed, column ~ '_corrected') if plan else popsmith.placeholder() }}
{%- endmacro %}
