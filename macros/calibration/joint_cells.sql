{# Every combination of the zones and labels in long control tables. A variable is read from its first table. #}
{% macro joint_cells(controls) -%}
    {%- set finest, variables = controls.geography.levels | length, [] -%}
    {%- for table in controls.tables if finest and table.depth == finest -%}
        {%- do variables.append({'name': controls.geography.levels[-1], 'column': table.zone_column, 'of': table}) -%}
    {%- endfor -%}
    {%- for group in controls.groups | sort(attribute='table_id') -%}
        {%- for column in group.label_columns -%}
            {%- do variables.append({'name': column, 'column': column, 'of': controls.tables[group.table_id]}) -%}
        {%- endfor -%}
    {%- endfor -%}
    {%- if not variables -%}
        {%- do exceptions.raise_compiler_error('ipf: without `seed_table`, some margin needs `by` or `zone`.') -%}
    {%- endif -%}
    select *
    from
    {%- for variable in variables | unique(attribute='name') %}
        {{ 'cross join' if not loop.first }} (
            select distinct {{ popsmith.identifier(variable.column) }} as {{ popsmith.identifier(variable.name) }}
            from {{ variable.of.sql }}
        )
    {%- endfor %}
{%- endmacro %}
