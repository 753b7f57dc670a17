{#
    One control table, in any layout, as checked rows of (code, control_id, target, tolerance). A
    table of errors is read in the same way. It has `groups` of its own, and says what it `holds`.
#}
{% macro table_targets(controls, table, zones) -%}
    {%- set groups = table.groups or controls.groups | selectattr('table_id', 'equalto', table.table_id) | list -%}
    {%- set zone = popsmith.identifier(table.zone_column) if table.depth else "'all'" -%}
    {%- set tolerance = popsmith.identifier(table.tolerance_column) if table.tolerance_column else 'null' -%}
    with popsmith_table as materialized (
        select * from {{ table.sql }}
    ),

    codes as (
        {%- if table.depth %}
        {{ popsmith.match_labels(
            'select ' ~ zone ~ ' from popsmith_table',
            'select _popsmith_codes[' ~ (table.depth + 1) ~ '] from ' ~ zones,
            "column '" ~ table.zone_column ~ "' of " ~ table.table,
            "column '" ~ controls.geography.columns[table.depth - 1] ~ "' of " ~ controls.geography.table.name,
            'all', 'Add those zones there, or remove their rows.'
        ) }}
        {%- else %}
        select 'all' as given, 'all' as known
        {%- endif %}
    ),

    written as (
        {%- for group in groups %}
        {%- if group.label_columns %}
        select
            {{ zone }}::varchar as given,
            _popsmith_control as control_id,
            {{ popsmith.identifier(group.controls[0].column) }}::varchar as text,
            try_cast({{ tolerance }} as double) as own_tolerance
        from popsmith_table
        left join (
            select
                unnest({{ popsmith.literal(group.controls | map(attribute='control_id') | list) }})
                    as _popsmith_control,
                unnest({{ popsmith.literal(group.controls | map(attribute='spellings') | list) }}::varchar[][][])
                    as _popsmith_spellings
        ) on list_contains(_popsmith_spellings, [
            {%- for column in group.label_columns %}{{ popsmith.identifier(column) }}::varchar, {% endfor -%}
        ])
        {%- elif group.is_total and group.total_rule == 'sum' %}
        select
            {{ zone }}::varchar as given,
            {{ group.controls[0].control_id }} as control_id,
            {{ popsmith.exact_sum('try_cast(' ~ popsmith.identifier(group.controls[0].column)
                ~ ' as decimal(38, 9))') }}::varchar as text,
            null::double as own_tolerance
        from popsmith_table
        group by 1
        {%- else %}
        select {{ 'distinct' if group.is_total and group.total_rule == 'repeated' }}
            {{ zone }}::varchar as given,
            unnest({{ popsmith.literal(group.controls | map(attribute='control_id') | list) }}) as control_id,
            unnest([
                {%- for control in group.controls %}{{ popsmith.identifier(control.column) }}::varchar, {% endfor -%}
            ]) as text,
            {{ 'try_cast(' ~ tolerance ~ ' as double)' if group.is_long else 'null::double' }} as own_tolerance
        from popsmith_table
        {%- endif %}
        {{ 'union all' if not loop.last }}
        {%- endfor %}
    ),

    cells as materialized (
        select
            codes.known as code,
            written.text,
            try_cast(written.text as double) as target,
            written.own_tolerance,
            definitions.*
            {%- if table.holds %}
            {%- set listed = groups | sum(attribute='controls', start=[]) %}
                replace ({{ popsmith.literal(listed | map(attribute='column') | list) }}[
                    list_position({{ popsmith.literal(listed | map(attribute='control_id') | list) }}, control_id)
                ] as column_name)
            {%- endif %}
        from written
        inner join definitions using (control_id)
        left join codes using (given)
    )

    select code, control_id, target, own_tolerance as tolerance
    from cells
    where
        case
            when not {{ popsmith.refuse(
                'select text from written where control_id is null',
                table.table ~ ' has labels that it lacked when the build was planned, in the rows with the counts',
                'Run the whole build again.'
            ) }} then false
            {%- if table.holds %}
            when not {{ popsmith.refuse(
                "select concat(column_name, ' = ', text, ' in zone ', code, "
                ~ "if(control = column_name, '', ' (' || control || ')')) from cells "
                ~ 'where not coalesce(isfinite(target) and target >= 0, text is null)',
                'The ' ~ table.holds ~ ' in ' ~ table.table ~ ' must be numbers, 0 or more',
                'Correct them; write 0 for a target that is exact.'
            ) }} then false
            {%- else %}
            when not {{ popsmith.refuse(
                "select concat(column_name, ' = ', coalesce(text, 'NULL'), ' in zone ', code, "
                ~ "if(control = column_name, '', ' (' || control || ')')) from cells "
                ~ 'where not coalesce(isfinite(target) and (target >= 0 or is_sum), '
                ~ ('text is null and not is_hard)' if table.frees_nulls else 'false)'),
                'The targets in ' ~ table.table ~ ' must be numbers, and counts cannot be negative',
                'Correct them; write 0 where there is nobody.'
                    ~ ('' if table.frees_nulls else ' `null_targets: free` leaves a suppressed cell open.')
            ) }} then false
            {%- endif %}
            {%- if table.tolerance_column %}
            when not {{ popsmith.refuse(
                'select ' ~ tolerance ~ ' from popsmith_table where ' ~ tolerance ~ ' is not null '
                ~ 'and not coalesce(try_cast(' ~ tolerance ~ ' as double) between 1e-300 and 1e300, false)',
                "The tolerances in column '" ~ table.tolerance_column ~ "' of " ~ table.table
                ~ ' must be positive numbers, but include',
                'Correct them, or write NULL for the tolerance of the table.'
            ) }} then false
            {%- endif %}
            {%- if table.depth %}
            when not {{ popsmith.refuse(
                "select concat(column_name, ' = ', text) from cells where code is null",
                "Column '" ~ table.zone_column ~ "' of " ~ table.table ~ ' is NULL in the rows with',
                'Give every row a zone. If a file names each zone only once, list the column under its `fill_down`.'
            ) }} then false
            {%- endif %}
            else {{ popsmith.refuse(
                'select ' ~ ("concat(code, ': ', any_value(control))" if groups[-1].is_long else 'code')
                ~ ' from cells group by code, control_id having count(*) > 1',
                table.table ~ ' has more than one row for '
                ~ ("these zones in column '" ~ table.zone_column ~ "'" if table.depth else 'the whole population'),
                'Remove or add up the duplicates'
                    ~ (', or list the column that tells them apart under `by`' if groups[-1].is_long else '')
                    ~ ('.' if table.depth else ', or name the column of zones under `zone`.')
            ) }}
        end
{%- endmacro %}
