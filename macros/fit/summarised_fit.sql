{# Every measure of fit per `grp` of a select of `scored_cells`. #}
{% macro summarised_fit(scored) -%}
    with popsmith_scored as (
        {{ scored }}
    ),

    sums as (
        select
            grp,
            count(*) as n,
            count(z) as degrees,
            {{ popsmith.precise_sum('abs(y - x)') }} as tae,
            {{ popsmith.precise_sum('(y - x) * (y - x)') }} as squares,
            {{ popsmith.precise_sum('z * z') }} as zsq,
            {{ popsmith.precise_sum('zm * zm') }} as zmsq,
            if(count(*) = 1, min(z), null) as only_z,
            if(count(*) = 1, min(zm), null) as only_zm
        from popsmith_scored
        group by grp
    ),

    populations as (
        select grp, {{ popsmith.precise_sum('part_total') }} as total
        from (select distinct grp, part, part_total from popsmith_scored)
        group by grp
    ),

    regressions as (
        {{ popsmith.moments('select grp, x, y, 1 as w from popsmith_scored') }}
    )

    select
        sums.grp,
        n as cells,
        tae,
        tae / n as mae,
        tae / nullif(2 * populations.total, 0) as pm,
        pm / n as mpm,
        only_z as z,
        zsq,
        zsq / {{ popsmith.chi_square_critical('degrees') }} as rzsq,
        only_zm as zm,
        zmsq,
        sqrt(squares / n) as rmse,
        100 * sqrt(squares / nullif(n - 1, 0)) / nullif(mae, 0) as rsd,
        correlation as r,
        correlation * correlation as rsq,
        slope
    from sums
    inner join populations on sums.grp is not distinct from populations.grp
    inner join regressions on sums.grp is not distinct from regressions.grp
{%- endmacro %}
