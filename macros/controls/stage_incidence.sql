{#
    What each household adds to each control. A row with no control_id counts the household's rows
    that are in none of the group's controls.
#}
{% macro stage_incidence(controls, households, persons) -%}
    with
    {%- for level, groups in controls.groups | groupby('level') %}
    {%- set variables = groups | map(attribute='variables') | sum(start=[]) | unique(case_sensitive=true,
        attribute='column') | list %}
    {%- set summed = groups | map(attribute='controls') | sum(start=[]) | map(attribute='sum') | list %}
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
            {%- for variable in variables if variable.column in summed %}
            and {{ popsmith.refuse(
                'select ' ~ popsmith.identifier(variable.column) ~ ' from '
                    ~ (persons if variable.staged == 'persons' else households)
                ~ ' where not isfinite(' ~ popsmith.identifier(variable.column) ~ '::double)',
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
