{# A warning for each zone and group of `cells` that misses a target by a whole unit or more. #}
{% macro missed_targets(step, cells) -%}
    {{ popsmith.diagnostic(
        step, 'target_missed',
        popsmith.sentence(
            "In {place}, group '{control_group}' misses its targets by {total} in all, most in '{worst}'.",
            place=popsmith.zone_text(), total=popsmith.number_text(popsmith.exact_sum('miss')),
            worst='first(control order by miss desc, control)',
        ),
        geography='geography', zone='zone', control_group='control_group', amount=popsmith.exact_sum('miss')
    ) }}
    from (select *, abs(coalesce(achieved, achieved_real) - target) as miss from {{ cells }})
    group by geography, zone, control_group
    having max(miss) > 1 - 1e-6
{%- endmacro %}
