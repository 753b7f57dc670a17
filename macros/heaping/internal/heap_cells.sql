{#
    `rows` with the cell that each is in, for one imputation. Rows that can move get one of 4096
    random buckets. Python then moves whole cells, which meets its amounts without a sort of the rows.
#}
{% macro heap_cells(rows, plan, seed, imputation) -%}
    {%- set value, options = popsmith.identifier(plan.column), plan.options -%}
    {%- set resolution = popsmith.literal(options.resolution) -%}
    select
        * exclude (_popsmith_random_key, _popsmith_draw),
        if(
            ({{ plan.on_heap }})
            and abs({{ value }} / {{ resolution }} - _popsmith_step) < 1e-9
            and not coalesce({{ plan.fixed }}, false),
            {{ 'floor(_popsmith_draw * 4096)::integer' if plan.key else 0 }},
            -1
        ) as _popsmith_bucket
    from (
        select *, {{ popsmith.uniform('_popsmith_random_key', 'heaping/' ~ imputation, seed) }} as _popsmith_draw
        from (
            select
                *,
                {{ popsmith.random_key(popsmith.row_key(plan.key)) if plan.key else 0 }} as _popsmith_random_key,
                try_cast({{ value }} / {{ resolution }} as bigint) as _popsmith_step,
                {%- for side in ['down', 'up'] %}
                {%- set index = loop.index0 %}
                greatest(floor(least(
                    {%- for limit in plan.limits %}
                    ({{ limit[index] }}) / {{ resolution }} + 1e-9,
                    {%- endfor %}
                    {{ popsmith.literal(plan.reach[index]) }}
                )), 0)::bigint as _popsmith_{{ side }},
                {%- endfor %}
                [{% for name in plan.by %}{{ popsmith.identifier(name) }}::varchar, {% endfor %}]::varchar[]
                    as _popsmith_group,
                [{% for name in plan.covariates %}{{ popsmith.identifier(name) }}::varchar, {% endfor %}]::varchar[]
                    as _popsmith_covariates
            from {{ rows }}
        )
    )
{%- endmacro %}


{# One row per cell on a heap, with its size, its heap's ratio and the step that it moves to.
    In a table of counts, which has no key, one row per cell and step, with its stretch of the counts. #}
{% macro heap_moves(rows, plan, seed, imputation) -%}
    {%- set weight = 'try_cast(' ~ popsmith.identifier(plan.weight) ~ ' as double)' if plan.weight else none -%}
    with cells as materialized (
        select
            *,
            row_number() over (
                order by _popsmith_group, _popsmith_step, _popsmith_bucket, _popsmith_covariates, _popsmith_down,
                    _popsmith_up
            ) as cell_id
        from (
            select
                {{ '_popsmith_group' if plan.by else '[]::varchar[] as _popsmith_group' }},
                _popsmith_step,
                _popsmith_bucket,
                _popsmith_down,
                _popsmith_up,
                {{ '_popsmith_covariates' if plan.covariates else '[]::varchar[] as _popsmith_covariates' }},
                {%- if plan.by %}
                any_value(struct_pack({{ popsmith.identifiers(plan.by).rstrip(', ') }})) as grp,
                {%- endif %}
                count(*) as n_rows,
                {{ popsmith.exact_sum(weight) if weight else 'count(*)' }} as weight,
                {{ popsmith.exact_sum(weight ~ ' ** 2') if weight and plan.key else 'count(*)' }} as squared_weight
            from ({{ popsmith.heap_cells(rows, plan, seed, imputation) }})
            where
                _popsmith_step is not null
                {%- if plan.weight %}
                and {{ popsmith.refuse_bad_weights(
                    rows, plan.weight, "column '" ~ plan.weight ~ "' of " ~ plan.table_name
                ) }}
                {%- endif %}
            group by all
        )
    ),

    corrected as (
        {% call popsmith.udf_rows() %}
        select {{ 'popsmith_correct_heaps' if plan.key else 'popsmith_split_heaps' }}(
            list(struct_pack(
                cell_id, step := _popsmith_step, is_movable := _popsmith_bucket >= 0, n_rows, weight, squared_weight,
                covariates := _popsmith_covariates, down := _popsmith_down, up := _popsmith_up
            )),
            [{'name': _popsmith_group::varchar}],
            {{ popsmith.literal(tojson(
                {'correction': plan.options, 'seed': seed, 'imputation': imputation, 'weights': plan.weights}
            )) }}
        ) as answer
        from cells
        group by _popsmith_group
        {% endcall %}
    )

    select * from cells inner join corrected using (cell_id)
{%- endmacro %}
