{#
    What each household adds to each control. A row with no control_id counts the household's rows
    that are in none of the group's controls.
#}
{% macro stage_incidence(controls, households, persons) -%}
    with
    {%- for level, variables in controls.variables.items() %}
    popsmith_{{ level }}_rows as materialized (
        select
            {%- for variable in variables %}
            {{ variable.staged }}.{{ popsmith.identifier(variable.column) }},
            {%- endfor %}
            households._popsmith_household
        from {{ households }} as households
        {%- if level == 'person' %}
        inner join {{ persons }} as persons using (_popsmith_household)
        {%- endif %}
        where
            true
            {%- for variable in variables if variable.is_summed %}
            and {{ popsmith.refuse(
                'select ' ~ popsmith.identifier(variable.column) ~ ' from '
                    ~ (persons if variable.staged == 'persons' else households)
                ~ ' where not coalesce(isfinite(try_cast(' ~ popsmith.identifier(variable.column) ~ ' as double)), '
                ~ popsmith.identifier(variable.column) ~ ' is null)',
                'A control totals ' ~ variable.source ~ ', which includes',
                'Replace those values with a number or NULL.'
            ) }}
            {%- endfor %}
    ),
    {% endfor %}
    rows_by_group as (
        {%- for group in controls.groups %}
        ({{ popsmith.group_hits(group, 'popsmith_' ~ group.level ~ '_rows') }})
        {{ 'union all' if not loop.last }}
        {%- endfor %}
    ),

    hits as (
        select
            household,
            group_id,
            _popsmith_has_null as has_null,
            len(_popsmith_hits) > 1 as is_shared,
            unnest(if(len(_popsmith_hits) = 0, [null], _popsmith_hits)) as hit
        from rows_by_group
    )

    select
        household,
        group_id,
        hit.control_id,
        sum(hit.value)::double as value,
        count(*) as n_rows,
        count(*) filter (where has_null) as n_null_rows,
        bool_or(is_shared) as is_shared
    from hits
    group by all
{%- endmacro %}


{# For each row of `rows`, the controls of one group that it counts toward, as a list. #}
{% macro group_hits(group, rows) -%}
    {%- set universe = '(' ~ (group.where or 'true') ~ ')' -%}
    {%- if group.by -%}
    with categories as (
        select
            unnest({{ popsmith.literal(group.controls | map(attribute='control_id') | list) }}) as _popsmith_control,
            unnest({{ popsmith.literal(group.controls | map(attribute='labels') | list) }}::varchar[][])
                as _popsmith_labels
    )
    {%- for variable in group.by %},

    labels_{{ loop.index }} (_popsmith_given, _popsmith_known) as (
        {{ popsmith.match_labels(
            'select ' ~ popsmith.identifier(variable.column) ~ ' from ' ~ rows ~ ' where ' ~ universe
                ~ ' and ' ~ popsmith.ruled_label(group.rules[loop.index0]) ~ ' is null',
            'select unnest(' ~ popsmith.literal(group.spelt[loop.index0]) ~ '::varchar[])',
            variable.source,
            ("column '" ~ group.label_columns[loop.index0] ~ "' of " ~ group.table) if group.is_long
                else "the '" ~ group.name ~ ".' columns of " ~ group.table,
            'none' if group.partial else 'either',
            'Pair them under `labels`, or set `partial: true` if the table is meant to leave those rows out.',
            group.suspects[loop.index0]
        ) }}
    )
    {%- endfor %}
    {% endif %}
    select
        _popsmith_household as household,
        {{ group.group_id }} as group_id,
        false {%- for variable in group.variables %} or {{ popsmith.identifier(variable.column) }} is null{% endfor %}
            as _popsmith_has_null,
        list_filter([
            {%- for control in (group.controls[:1] if group.by else group.controls) %}
            {%- set value = popsmith.identifier(control.sum) if control.sum else '1' %}
            {%- set condition = '_popsmith_control is not null' if group.by else control.condition %}
            {%- set id = '_popsmith_control' if group.by else control.control_id %}
            case
                when {{ universe }} and ({{ condition }}) and {{ value }} is not null
                    then {'control_id': {{ id }}, 'value': {{ value }}::decimal(38, 9)}
            end,
            {%- endfor %}
        ], lambda _popsmith_hit: _popsmith_hit is not null) as _popsmith_hits
    from {{ rows }}
    {%- for variable in group.by %}
    left join labels_{{ loop.index }}
        on {{ popsmith.identifier(variable.column) }}::varchar = labels_{{ loop.index }}._popsmith_given
    {%- endfor %}
    {%- if group.by %}
    {#- NULL is a category only where the table lists it. #}
    left join categories
        on true
        {%- for variable in group.by %}
        {%- set label = 'coalesce(' ~ popsmith.ruled_label(group.rules[loop.index0])
            ~ ', labels_' ~ loop.index ~ '._popsmith_known)' %}
        {%- if group.is_ragged %}
        and (_popsmith_labels[{{ loop.index }}] is null or _popsmith_labels[{{ loop.index }}] = {{ label }})
        {%- else %}
        and _popsmith_labels[{{ loop.index }}] is not distinct from {{ label }}
        and ({{ label }} is not null or {{ popsmith.identifier(variable.column) }} is null)
        {%- endif %}
        {%- endfor %}
    {%- endif %}
    {#- Where it is NULL, the row stays to be warned of. #}
    where {{ universe }} is not false
    {%- for check in group.code_checks %}
    and {{ popsmith.refuse(
        'select unnest(list_sort(list(distinct ' ~ popsmith.identifier(check.column) ~ '::varchar))) from ' ~ rows
            ~ ' having ' ~ check.condition,
        'The labels of ' ~ check.source ~ " are ranges, but the values of '" ~ check.column ~ "' look like codes",
        'Under `labels`, give each label its code.'
    ) }}
    {%- endfor %}
{%- endmacro %}


{# SQL for the label whose condition a survey row meets, or NULL. #}
{% macro ruled_label(rules) -%}
    (case when false then null::varchar
        {%- for label, condition in rules.items() %} when {{ condition }} then {{ popsmith.literal(label) }}{% endfor %} end)
{%- endmacro %}
