{% macro ipf(margins, seed_table=none, weight=none) -%}
    {%- set controls = [] -%}
    {%- for margin in margins %}{% do controls.append(dict(margin, level='household')) %}{% endfor -%}
    {%- if weight and seed_table is none -%}
        {%- do exceptions.raise_compiler_error('ipf: `weight` needs `seed_table`.') -%}
    {%- endif -%}
    {%- set joint = popsmith.plan_survey_macro(
        'plan_joint_cells', 'ipf', 'popsmith_joint' if seed_table is none else seed_table, none, {},
        dict(kwargs, controls=controls, method='raking'), has_seed=seed_table is not none
    ) -%}
    {%- if not joint %}{{ return(popsmith.placeholder()) }}{% endif -%}
    {%- set variables, zone = joint.variables, joint.zone -%}
    {%- set makes_seed = seed_table is none or zone -%}
    {%- if makes_seed %}
    with popsmith_joint as materialized (
        {%- if seed_table is none %}
        select *
        from
            {%- for variable in variables %}
            {{ 'cross join' if not loop.first }} (
                select distinct {{ popsmith.identifier(variable.column) }} as {{ popsmith.identifier(variable.name) }}
                from {{ variable.sql }}
            )
            {%- endfor %}
        {%- else %}
        {%- set name, lowered = popsmith.identifier(zone.name), popsmith.literal(zone.name | lower) %}
        {#-
            A CTE's columns are not known yet. In the lateral select, the zone is the seed's own if
            it has one, and then one row of zones is enough.
        #}
        select
            _popsmith_zone as {{ name }},
            columns(lambda popsmith_name: lower(popsmith_name) not in ({{ lowered }}, '_popsmith_zone'))
        from (
            select seeds.*
            from (
                select *
                from (select distinct {{ popsmith.identifier(zone.column) }} as {{ name }} from {{ zone.sql }})
                qualify row_number() over () = 1 or {{ lowered }} not in (
                    select lower(column_name) from (describe select * from {{ seed_table }})
                )
            )
            cross join lateral (select *, {{ name }} as _popsmith_zone from {{ seed_table }}) as seeds
        )
        {%- endif %}
    )
    {%- endif %}

    select * exclude (g_weight) rename (final_weight as fitted)
    from ({{ popsmith.calibrate('popsmith_joint' if makes_seed else seed_table, controls, weight, **kwargs) }})
{%- endmacro %}
