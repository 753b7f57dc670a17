{# The kept rows after every stage of a preparation, with the hidden columns that the reports read. #}
{% macro audited_rows(plan) -%}
    {%- set source, key = plan.source, popsmith.row_key(plan.key) -%}
    with popsmith_kept as not materialized (
        select * from {{ source.sql }}
        where true {%- for _, condition in plan.keep %} and {{ condition }}{% endfor %}
    ),

    popsmith_stage_0 as (
        select * from popsmith_kept
        where
            {{ popsmith.refuse_bad_keys('popsmith_kept', key,
                "column '" ~ plan.key | join("', '") ~ "' of " ~ source.name) }}
            {%- for check in plan.checks %}
            {%- set offenders -%}
                select unnest(list_filter([
                    {%- for column, is_bad in check.tests.items() %}
                    if({{ is_bad }}, concat(
                        {{ popsmith.literal(column ~ ' = ') }},
                        coalesce({{ popsmith.identifier(column) }}::varchar, 'NULL')
                    ), null),
                    {%- endfor %}
                ], lambda shown: shown is not null))
                from popsmith_kept
                where ({{ check.tests.values() | join(') or (') }})
            {%- endset %}
            and {{ popsmith.refuse(offenders, check.problem, check.fix) }}
            {%- endfor %}
    )
    {%- for stage in plan.stages %},
    {%- set previous = 'popsmith_stage_' ~ loop.index0 %}

    {#- Draws read their input more than once, and DuckDB plans short chains of wide rows much faster. #}
    {%- set is_kept = loop.index is divisibleby 8
        or (not loop.last and ('draws' in loop.nextitem or 'ensured' in loop.nextitem)) %}
    popsmith_stage_{{ loop.index }} as {{ 'materialized ' if is_kept }}(
        {%- if 'draws' in stage %}
        {{ popsmith.with_drawn_values(previous, stage.draws, stage.into, plan) }}
        {%- elif 'ensured' in stage %}
        select * from {{ previous }}
        union all by name
        select {{ stage.like }} as {{ stage.ensured }} from {{ previous }} where false
        {%- elif 'replaced' in stage %}
        select * replace (
            {%- for name, sql in stage.replaced.items() %}
            {{ sql }} as {{ name }},
            {%- endfor %}
        )
        from {{ previous }}
        {%- else %}
        select
            *,
            {%- for name, sql in stage.columns.items() %}
            {{ sql }} as {{ name }},
            {%- endfor %}
        from {{ previous }}
        {%- endif %}
    )
    {%- endfor %}

    select columns(
        lambda name: not (starts_with(name, '_popsmith_drawn') or starts_with(name, '_popsmith_raised'))
    )
    from popsmith_stage_{{ plan.stages | length }}
{%- endmacro %}
