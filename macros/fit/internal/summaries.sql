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


{# SQL for the 95th percentile of chi-square, to six digits: tabulated to 20 degrees, then Cornish-Fisher. #}
{% macro chi_square_critical(degrees) -%}
    {%- set x = 1.6448536269514722 -%}
    {%- set by_power_of_root = [
        1,
        x * 2 ** 0.5,
        (x ** 2 - 1) * 2 / 3,
        (x ** 3 - 7 * x) / (9 * 2 ** 0.5),
        -(6 * x ** 4 + 14 * x ** 2 - 32) / 405,
        (9 * x ** 5 + 256 * x ** 3 - 433 * x) / (4860 * 2 ** 0.5),
        (12 * x ** 6 - 243 * x ** 4 - 923 * x ** 2 + 1472) / 25515,
        -(3753 * x ** 7 + 4353 * x ** 5 - 289517 * x ** 3 - 289717 * x) / (9185400 * 2 ** 0.5),
    ] -%}
    if(
        {{ degrees }} <= 20,
        list_extract([
            3.841458821, 5.991464547, 7.814727903, 9.487729037, 11.070497694,
            12.591587244, 14.067140449, 15.507313056, 16.918977605, 18.307038053,
            19.675137573, 21.026069817, 22.362032495, 23.684791305, 24.995790140,
            26.296227605, 27.587111638, 28.869299430, 30.143527206, 31.410432844
        ]::double[], {{ degrees }}),
        0
        {%- for coefficient in by_power_of_root %}
        + ({{ coefficient }})::double * pow({{ degrees }}, {{ 1 - loop.index0 / 2 }})
        {%- endfor %}
    )
{%- endmacro %}
