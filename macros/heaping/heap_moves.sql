{# One row per cell on a heap, with its size, its heap's ratio and the step that it moves to. #}
{% macro heap_moves(rows, plan, seed, imputation) -%}
    {%- set weight = popsmith.identifier(plan.weight) ~ '::double' if plan.weight else none -%}
    with cells as materialized (
        select
            *,
            row_number() over (order by _popsmith_group, _popsmith_step, _popsmith_bucket, _popsmith_covariates)
                as cell_id
        from (
            select
                {{ '_popsmith_group' if plan.by else '[]::varchar[] as _popsmith_group' }},
                _popsmith_step,
                _popsmith_bucket,
                {{ '_popsmith_covariates' if plan.covariates else '[]::varchar[] as _popsmith_covariates' }},
                {%- if plan.by %}
                any_value(struct_pack({{ popsmith.identifiers(plan.by).rstrip(', ') }})) as grp,
                {%- endif %}
                count(*) as n_rows,
                {{ popsmith.exact_sum(weight) if weight else 'count(*)' }} as weight,
                {{ popsmith.exact_sum(weight ~ ' ** 2') if weight else 'count(*)' }} as squared_weight
            from ({{ popsmith.heap_cells(rows, plan, seed, imputation) }})
            where _popsmith_step is not null
            group by all
        )
    ),

    corrected as (
        select unnest(popsmith_correct_heaps(
            list(struct_pack(
                cell_id, step := _popsmith_step, is_movable := _popsmith_bucket >= 0, weight, squared_weight,
                covariates := _popsmith_covariates
            )),
            [{'name': _popsmith_group::varchar}],
            {{ popsmith.literal(tojson({'correction': plan.options, 'seed': seed, 'imputation': imputation})) }}
        ), recursive := true)
        from cells
        group by _popsmith_group
    )

    select * from cells inner join corrected using (cell_id)
{%- endmacro %}
