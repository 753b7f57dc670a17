{#
    Each cell and outcome of `fit_step` that a rule forbids. A class of values is forbidden if
    either end is, so that no value drawn from it can break the rule.
#}
{% macro broken_rules(step) -%}
    {%- if not step.rules -%}
    select 0 as cell, 0 as outcome, '' as setting
    where false
    {%- else -%}
    with candidate as (
        select
            {%- for variable in step.variables %}
            key_{{ loop.index }} as {{ popsmith.identifier(variable.column) }},
            {%- endfor %}
            {%- for column in step.columns %}
            {%- if step.kind == 'continuous' %}
            unnest([if((select is_whole from prepared) or kind = 'regression', low, nextafter(low, high)), high])
                as {{ popsmith.identifier(column) }},
            {%- else %}
            value_{{ loop.index }} as {{ popsmith.identifier(column) }},
            {%- endif %}
            {%- endfor %}
            cell as _popsmith_cell,
            outcome as _popsmith_outcome
        from cells, outcomes
    )
    {% for rule in step.rules %}
    select _popsmith_cell as cell, _popsmith_outcome as outcome, {{ popsmith.literal(rule.setting) }} as setting
    from candidate
    where {{ rule.forbids }}
    {{ 'union all' if not loop.last }}
    {%- endfor %}
    {%- endif %}
{%- endmacro %}
