{# One row per control of the plan. #}
{% macro control_definitions(controls) -%}
    select *
    from (
        values
        {%- for group in controls.groups %}
        {%- set is_last_group = loop.last %}
        {%- for control in group.controls %}
            (
                {{ control.control_id }}, {{ group.group_id }}, {{ group.table_id }}, {{ group.depth }},
                {%- for text in (group.geography, group.name, control.name, group.level, group.table, control.column) %}
                {{- ' ' ~ popsmith.literal(text) }},
                {%- endfor %}
                {{ popsmith.literal(group.is_hard) }}, {{ popsmith.literal(group.is_total) }},
                {{- ' ' ~ popsmith.literal(control.sum is not none) }},
                {{ popsmith.literal(1.0 if control.scale is none else control.scale) }},
                {{- ' ' ~ popsmith.literal(group.is_long and group.unlisted == 'zero') }},
                {{- ' ' ~ popsmith.literal(control.tolerance or none) }}::double
            ){{ ',' if not (loop.last and is_last_group) }}
        {%- endfor %}
        {%- endfor %}
    ) as controls (
        control_id, group_id, table_id, depth, geography, control_group, control, level, table_name,
        column_name, is_hard, is_total, is_sum, scale, fills_unlisted, tolerance
    )
{%- endmacro %}
