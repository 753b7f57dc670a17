{% macro correct_heaped_counts(relation, column, count, heaps='5year') -%}
    {%- set plan = popsmith.plan_correction('correct_heaped_counts', relation,
        {'column': column, 'count': count}, dict(kwargs, heaps=heaps)) -%}
    {%- if not plan %}{{ return(popsmith.placeholder()) }}{% endif -%}
    {%- set value, total = popsmith.identifier(plan.column), popsmith.identifier(plan.weight) -%}
    {%- set keys = popsmith.heap_cell_keys(plan) | join(', ') -%}
    with popsmith_heaped as materialized (
        select * from {{ plan.rows }}
    ),

    popsmith_cells as (
        select
            *,
            try_cast({{ total }} as double) as _popsmith_count,
            bool_and(_popsmith_count % 1 = 0) over () as _popsmith_is_whole,
            {#- Steps of the golden ratio spread the rounding of a cell's rows evenly. #}
            row_number() over (partition by {{ keys }} order by popsmith_row) * 0.6180339887 % 1 as _popsmith_shift
        from ({{ popsmith.heap_cells('popsmith_heaped', plan, 1, 1) }}) as popsmith_row
    ),

    popsmith_parts as (
        select
            *,
            [
                if(
                    _popsmith_is_whole,
                    greatest(floor(_popsmith_count * edge + _popsmith_shift), _popsmith_kept * (edge > 0)::integer),
                    _popsmith_count * edge
                )
                for edge in _popsmith_edges
            ] as _popsmith_ends
        from (
            {#- The first row on each heap keeps somebody, so that no value is emptied. #}
            select *, if(abs(_popsmith_shift - 0.6180339887) < 1e-12, least(_popsmith_count, 1), 0) as _popsmith_kept
            from popsmith_cells
        )
        left join (
            select {{ keys }}, new_step as _popsmith_new_step, [low, high] as _popsmith_edges
            from ({{ popsmith.heap_moves('popsmith_heaped', plan, 1, 1) }})
        ) using ({{ keys }})
    )

    select {{ popsmith.user_columns() }}
    from (
        select
            * replace (
                coalesce(_popsmith_ends[2] - _popsmith_ends[1], _popsmith_count) as {{ total }}
            ),
            coalesce(
                cast_to_type(_popsmith_new_step * {{ popsmith.literal(plan.options.resolution) }}, {{ value }}),
                {{ value }}
            ) as {{ popsmith.identifier(column ~ '_corrected') }}
        from popsmith_parts
        where
            coalesce(_popsmith_ends[2] > _popsmith_ends[1] or _popsmith_new_step = _popsmith_step, true)
            and {{ popsmith.refuse_bad_counts('popsmith_heaped', plan.weight, plan.table_name) }}
    )
{%- endmacro %}
