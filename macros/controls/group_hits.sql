{# For each row of `rows`, the controls of one group that it counts toward, as a list. #}
{% macro group_hits(group, rows) -%}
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
            'select ' ~ popsmith.identifier(variable.column) ~ ' from ' ~ rows,
            'select _popsmith_labels[' ~ loop.index ~ '] from categories',
            variable.source,
            ("column '" ~ group.label_columns[loop.index0] ~ "' of " ~ group.table) if group.is_long
                else "the '" ~ group.name ~ ".' columns of " ~ group.table,
            'none' if group.partial else 'either',
            'Recode one side, or set `partial: true` if the table is meant to leave those rows out.'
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
                when ({{ condition }}) and {{ value }} is not null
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
        and _popsmith_labels[{{ loop.index }}] is not distinct from labels_{{ loop.index }}._popsmith_known
        and (labels_{{ loop.index }}._popsmith_known is not null or {{ popsmith.identifier(variable.column) }} is null)
        {%- endfor %}
    {%- endif %}
{%- endmacro %}
