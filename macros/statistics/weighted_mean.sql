{% macro weighted_mean(relation, column, weight=none, by=[]) -%}
    select
        {{ popsmith.by_columns() }},
        {{ popsmith.precise_sum('w * x') }} / nullif({{ popsmith.precise_sum('if(x is null, 0, w)') }}, 0) as mean
    from ({{ popsmith.weighted_rows(relation, weight, by, {'x': column}) }}) as observed
    group by observed.grp
    order by observed.grp
{%- endmacro %}
