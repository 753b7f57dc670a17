{% macro utility(original, synthetic, household_id=none, by=[]) -%}
    with
    {%- for side, relation in [('original', original), ('synthetic', synthetic)] %}
    {%- do popsmith.require_columns(relation, [household_id] + popsmith.as_list(by)) -%}
    {%- set read -%}
        select
            *,
            {{ popsmith.group_struct(by) }} as _popsmith_group,
            {{ popsmith.spliced_value(household_id, 'null') }} as _popsmith_household
        from {{ popsmith.spliced_table(relation) }} as source
    {%- endset %}
    popsmith_{{ side }}_rows as not materialized (
        {{ popsmith.spliced_select(read) }}
    ),

    popsmith_{{ side }}_columns as (
        select lower(column_name) as name
        from (describe select * exclude (_popsmith_group, _popsmith_household) from popsmith_{{ side }}_rows)
    ),

    popsmith_{{ side }} as (
        select
            _popsmith_group as grp,
            count(*) as n_rows,
            count(distinct _popsmith_household) as n_households,
            count(*) * (select count(*) from popsmith_{{ side }}_columns)
                - sum(list_count(list_value(*columns('^_popsmith_value')))) as n_missing
        from (
            select
                _popsmith_group,
                _popsmith_household,
                if(columns(* exclude (_popsmith_group, _popsmith_household)) is null, null, 1) as _popsmith_value
            from popsmith_{{ side }}_rows
        )
        group by _popsmith_group
    ),
    {%- endfor %}

    in_common as (
        select avg((name in (select name from popsmith_synthetic_columns))::int) as share
        from popsmith_original_columns
    )

    {{ popsmith.compared_groups({
        'columns_in_common': '(select share from in_common)',
        'rows_ratio': 'coalesce(new.n_rows, 0) / old.n_rows',
        'households_ratio': 'coalesce(new.n_households, 0) / nullif(old.n_households, 0)',
        'missing_ratio': 'if(old.n_missing = new.n_missing, 1, '
            ~ 'least(old.n_missing / new.n_missing, new.n_missing / old.n_missing))',
    }) }}
{%- endmacro %}
