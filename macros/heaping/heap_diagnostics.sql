{% macro heap_diagnostics(relation, column, key, heaps='5year', weight=none, seed=1) -%}
    {%- set plan = popsmith.plan_correction('heap_diagnostics', relation,
        {'column': column, 'key': key, 'weight': weight}, dict(kwargs, heaps=heaps)) -%}
    {%- if not plan %}{{ return(popsmith.placeholder()) }}{% endif -%}
    with popsmith_heaped as not materialized (
        select * from {{ relation }}
    )
    {% for imputation in range(1, plan.options.m + 1) %}
    select
        {{ 'grp.*,' if plan.by }}
        {{ imputation }} as imputation,
        moves._popsmith_step * {{ popsmith.literal(plan.options.resolution) }} as heap,
        any_value(moves.ratio) as ratio,
        sum(moves.n_rows)::bigint as n_rows,
        sum(if(moves.new_step <> moves._popsmith_step, moves.n_rows, 0))::bigint as rows_moved,
        {{ popsmith.exact_sum('if(moves.new_step <> moves._popsmith_step, moves.weight, 0)') }} as weight_moved
    from ({{ popsmith.heap_moves('popsmith_heaped', plan, seed, imputation) }}) as moves
    where {{ popsmith.refuse_bad_heap_input('popsmith_heaped', plan) }}
    group by {{ 'moves.grp, ' if plan.by }}moves._popsmith_step
    {{ 'union all' if not loop.last }}
    {%- endfor %}
{%- endmacro %}
