{# The rows of `audited_rows` without their hidden columns. #}
{% macro prepared_sample(plan, rows) -%}
    select {{ popsmith.user_columns() }} from {{ rows }}
{%- endmacro %}


{# Per rule and column, the rows changed. A row left out counts under the first rule of `keep` that it fails. #}
{% macro preparation_audit(plan, rows) -%}
    {#- Each list ends in count(*), which keeps it an aggregate when it has no rules. #}
    with popsmith_left_out as (
        select [
            {%- for _, condition in plan.keep %}
            count_if(
                {%- for _, earlier in plan.keep[:loop.index0] %}{{ earlier }} and {% endfor -%}
                {{ condition }} is not true
            ),
            {%- endfor %}
            count(*)
        ]::bigint[] as counts
        from {{ plan.source.sql }}
    ),

    popsmith_changed as (
        select [{% for entry in plan.audit %}count_if({{ entry.flag }}), {% endfor %}count(*)]::bigint[] as counts
        from {{ rows }}
    ),

    entries as (
        select
            unnest(range(1, {{ plan.rules | length + 1 }})) as position,
            {%- for name in ['step', 'rule', 'column'] %}
            unnest({{ popsmith.literal(plan.rules | map(attribute=name) | list) }}::varchar[]) as "{{ name }}",
            {%- endfor %}
            unnest(popsmith_left_out.counts[:-2] || popsmith_changed.counts[:-2]) as changed
        from popsmith_left_out, popsmith_changed
    )

    select
        step,
        rule,
        "column" as column_name,
        coalesce(sum(changed), 0)::bigint as rows_changed,
        row_number() over (order by min(position)) as position
    from entries
    group by step, rule, "column"
    order by position
{%- endmacro %}


{# Per attribute and role: its levels, and how often it did not apply or was missing. #}
{% macro preparation_attributes(plan, rows) -%}
    with popsmith_counted as (
        select
            count(*) as n,
            [
                {%- for entry in plan.attributes %}
                (
                    {{ popsmith.literal(entry.attribute) }},
                    {{ popsmith.literal(entry.role) }},
                    {{ popsmith.literal(entry.column) }},
                    count(distinct {{ popsmith.identifier(entry.column) }}),
                    coalesce(count_if({{ entry.not_applicable }}), 0),
                    coalesce(count_if({{ entry.missing }}), 0)
                ),
                {%- endfor %}
            ]::struct(
                attribute varchar, role varchar, column_name varchar,
                levels bigint, not_applicable bigint, missing bigint
            )[] as entries
        from {{ rows }}
    )

    select
        * exclude (n),
        100 * not_applicable / nullif(n, 0) as percent_not_applicable,
        100 * missing / nullif(n, 0) as percent_missing
    from (select unnest(entries, recursive := true), n from popsmith_counted)
{%- endmacro %}


{# The cells of every `tabulate` step. #}
{% macro preparation_crosstabs(plan, rows) -%}
    select null::varchar as crosstab, null::varchar as row_value, null::varchar as column_value, 0::bigint as records
    where false
    {%- for crosstab in plan.crosstabs %}
    union all
    select {{ popsmith.literal(crosstab.name) }}, cell['row']::varchar, cell['column']::varchar, count(*)
    from (select {{ crosstab.cell }} as cell from {{ rows }})
    where cell is not null
    group by cell
    {%- endfor %}
    order by all
{%- endmacro %}


{# A row for each record and criterion that it does not meet. NULL does not meet one. #}
{% macro preparation_violations(plan, rows) -%}
    select * from (
        select
            {{ popsmith.row_key(plan.key) }} as record,
            unnest([
                {%- for name, condition in plan.criteria %}
                if({{ condition }}, null, {{ popsmith.literal(name) }}),
                {%- endfor %}
            ]::varchar[]) as criterion
        from (
            select
                *,
                {%- for name, sql in plan.criteria_columns.items() %}
                {{ sql }} as {{ name }},
                {%- endfor %}
            from {{ rows }}
        )
    )
    where criterion is not null
{%- endmacro %}


{# A row of the diagnostics mart for each of the plan's warnings that some row has. #}
{% macro preparation_diagnostics(plan, rows) -%}
    {%- set table = popsmith.literal(plan.source.name) -%}
    {%- for warning in plan.warnings %}
    {{ popsmith.diagnostic(
        'prepare', warning.code,
        popsmith.sentence(
            '{n} rows of {table} (such as {some}) {finding}',
            n='count(*)', table=table, finding=popsmith.literal(warning.message),
            some='array_to_string(min(' ~ popsmith.row_key(plan.key) ~ ", 5), ', ')"
        ),
        table=table, column=popsmith.literal(warning.column), amount='count(*)'
    ) }}
    from {{ rows }}
    where {{ warning.flag }}
    having count(*) > 0
    {{ 'union all' if not loop.last }}
    {%- endfor %}
{%- endmacro %}
