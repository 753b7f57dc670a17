{# Rows of `x`, `y` and `w` for every ordered pair of columns. `grp` holds `own`, the group, and both places. #}
{% macro column_pairs(relation, columns, weight, by, type) -%}
    select {'own': grp, 'of_x': of_x, 'of_y': of_y} as grp, vals[of_x] as x, vals[of_y] as y, w
    from (
        select *, generate_subscripts(vals, 1) as of_y
        from (
            select *, generate_subscripts(vals, 1) as of_x
            from ({{ popsmith.column_values(relation, columns, weight, by, type) }})
        )
    )
{%- endmacro %}
