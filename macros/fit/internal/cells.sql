{# A table of targets and achieved values as `scored_cells` takes it. A cell that lacks either is refused. #}
{% macro fit_rows(relation, target, achieved, within, by, more={}) -%}
    with popsmith_cells as (
        {{ popsmith.weighted_rows(
            relation, none, by, {'x': target, 'y': achieved},
            dict(more, part=popsmith.group_struct(within)), within
        ) }}
    )

    select *
    from popsmith_cells
    where
        true
        {%- for alias, column in [('x', target), ('y', achieved)] %}
        and {{ popsmith.refuse(
            'select ' ~ alias ~ ' from popsmith_cells where ' ~ alias ~ ' is null',
            popsmith.column_text('Column', column, relation, 'must have a number in every cell, but includes'),
            'Fill those cells, or filter them out.'
        ) }}
        {%- endfor %}
{%- endmacro %}


{# `relation` has target and achieved. #}
{% macro cell_measures(relation) -%}
    select
        *,
        achieved - target as error,
        abs(achieved - target) as absolute_error,
        (achieved - target) / nullif(abs(target), 0) as relative_error
    from {{ relation }}
{%- endmacro %}


{#
    Adds `part_total`, `z` and `zm` to a select of targets `x`, achieved values `y` and `part`, which
    tells apart the tables that the cells belong to. A table with a negative target has no shares.
#}
{% macro scored_cells(cells) -%}
    with popsmith_unscored as (
        {{ cells }}
    ),

    parts as (
        select
            part,
            min(x) >= 0 as has_shares,
            {{ popsmith.precise_sum('abs(x)') }} as part_total,
            {{ popsmith.precise_sum('y') }} as part_achieved
        from popsmith_unscored
        group by part
    ),

    shares as (
        select
            cells.*,
            parts.* exclude (part),
            x / part_total as p,
            {#- A share of 0 or 1 has no variance, so that of a single unit stands in. #}
            if(p > 0 and p < 1, p, least(1 / part_total, 0.5)) as varying_p,
            sqrt(varying_p * (1 - varying_p) / part_total) as deviation
        from popsmith_unscored as cells
        inner join parts on cells.part is not distinct from parts.part
    )

    select
        * exclude (has_shares, part_achieved, p, varying_p, deviation),
        case
            when not has_shares then null
            when part_total = 0 then y
            else (coalesce(y / nullif(part_achieved, 0), 0) - p) / deviation
        end as z,
        case
            when not has_shares then null
            when part_total = 0 then y
            else (y / part_total - p) / deviation
        end as zm
    from shares
{%- endmacro %}
