{# Pearson's contingency coefficient per `grp` of a select of (grp, x, y, w). #}
{% macro contingency(rows) -%}
    with popsmith_cells as (
        select grp, x, y, if(x is null or y is null, null, nullif({{ popsmith.precise_sum('w') }}, 0)) as w
        from ({{ rows }})
        group by grp, x, y
    ),
    {%- for side in ('x', 'y') %}

    margin_{{ side }} as (
        select grp, {{ side }}, {{ popsmith.precise_sum('w') }} as total from popsmith_cells group by grp, {{ side }}
    ),
    {%- endfor %}

    {#- This is 1 + chi-square / n, and needs no row for the empty cells. #}
    ratios as (
        select cells.grp, {{ popsmith.precise_sum('(w / margin_x.total) * (w / margin_y.total)') }} as ratio
        from popsmith_cells as cells
        {%- for side in ('x', 'y') %}
        left join margin_{{ side }}
            on cells.grp is not distinct from margin_{{ side }}.grp and cells.{{ side }} = margin_{{ side }}.{{ side }}
        {%- endfor %}
        group by cells.grp
    )

    select grp, sqrt(if(ratio < 1, 0, 1 - 1 / ratio)) as contingency
    from ratios
{%- endmacro %}
