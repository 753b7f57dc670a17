{% macro weight_distance(relation, weight, initial, by=[]) -%}
    with popsmith_rows as (
        {{ popsmith.weighted_rows(relation, initial, by, {'x': weight}) }}
    )

    select
        {{ popsmith.by_columns() }},
        if(
            bool_or(w = 0 and x <> 0), 'inf'::double, {{ popsmith.precise_sum('if(w = 0, 0, (x - w) * (x - w) / w)') }}
        ) as chi_wd
    from popsmith_rows
    where {{ popsmith.refuse(
        'select x from popsmith_rows where x is null',
        popsmith.column_text('Column', weight, relation, 'must have a weight in every row, but includes'),
        'Fill those rows, or filter them out.'
    ) }}
    group by popsmith_rows.grp
    order by popsmith_rows.grp
{%- endmacro %}
