{% macro ipf(margins, seed_table=none, weight=none) -%}
    {%- set controls = [] -%}
    {%- for margin in margins %}{% do controls.append(dict(margin, level='household')) %}{% endfor -%}
    {%- if seed_table is none -%}
        {%- set variables = popsmith.plan_survey_macro(
            'plan_joint_cells', 'ipf', 'popsmith_joint', none, {}, dict(kwargs, controls=controls, method='raking')
        ) -%}
        {%- if not variables %}{{ return(popsmith.placeholder()) }}{% endif -%}
    with popsmith_joint as materialized (
        select *
        from
            {%- for variable in variables %}
            {{ 'cross join' if not loop.first }} (
                select distinct {{ popsmith.identifier(variable.column) }} as {{ popsmith.identifier(variable.name) }}
                from {{ variable.sql }}
            )
            {%- endfor %}
    )
    {%- endif %}

    select * exclude (g_weight) rename (final_weight as fitted)
    from ({{ popsmith.calibrate('popsmith_joint' if seed_table is none else seed_table, controls, weight, **kwargs) }})
{%- endmacro %}
