{% macro ipf(margins, seed_table=none, weight=none) -%}
    {%- set controls = [] -%}
    {%- for margin in margins %}{% do controls.append(dict(margin, level='household')) %}{% endfor -%}
    {%- if seed_table is none -%}
        {%- set plan = popsmith.plan_survey_macro(
            'ipf', 'popsmith_joint', none, {}, {'reweight': dict(kwargs, controls=controls, method='raking')}
        ) -%}
        {%- if not plan %}{{ return(popsmith.placeholder()) }}{% endif -%}
    with popsmith_joint as materialized (
        {{ popsmith.joint_cells(plan.reweight) }}
    )
    {%- endif %}

    select * exclude (g_weight) rename (final_weight as fitted)
    from ({{ popsmith.calibrate('popsmith_joint' if seed_table is none else seed_table, controls, weight, **kwargs) }})
{%- endmacro %}
