{#
    What every statistic reads: `grp`, a struct of the `by` columns; the checked weight `w`; a double
    for each of `numbers`, {alias: column}, with NaN as NULL; and `more`, {alias: spliced SQL},
    which `reads` more columns.
#}
{% macro weighted_rows(relation, weight, by, numbers={}, more={}, reads=[]) -%}
    {%- do popsmith.require_columns(
        relation, [weight] + popsmith.as_list(by) + numbers.values() | list + popsmith.as_list(reads)
    ) -%}
    {%- set read -%}
        select
            {{ popsmith.group_struct(by) }},
            {%- for column in numbers.values() %}
            {{ popsmith.spliced_value(column) }},
            {%- endfor %}
            {%- for sql in more.values() %}
            {{ sql }},
            {%- endfor %}
            {{ popsmith.spliced_value(weight, '1') }}
        from {{ popsmith.spliced_table(relation) }} as source
    {%- endset -%}
    {#- The aliases are outside the select, where a misspelt column cannot be taken for one. -#}
    with popsmith_read ({{ (['grp'] + numbers | list + more | list + ['w']) | join(', ') }}) as (
        {{ popsmith.spliced_select(read) }}
    )

    select
        * replace (
            {%- for alias in numbers %}
            nullif(try_cast({{ alias }} as double), 'nan'::double) as {{ alias }},
            {%- endfor %}
            try_cast(w as double) as w
        )
    from popsmith_read
    where
        true
        {%- if weight is not none %}
        and {{ popsmith.refuse(
            'select w from popsmith_read '
            ~ 'where not coalesce(isfinite(try_cast(w as double)) and try_cast(w as double) >= 0, false)',
            popsmith.column_text(
                'The weights in column', weight, relation, 'must be finite numbers, 0 or more, but include'
            ),
            'Correct them, or give those rows weight 0.'
        ) }}
        {%- endif %}
        {%- for alias, column in numbers.items() %}
        and {{ popsmith.refuse(
            'select ' ~ alias ~ ' from popsmith_read '
            ~ 'where coalesce(isinf(try_cast(' ~ alias ~ ' as double)), ' ~ alias ~ ' is not null)',
            popsmith.column_text('Column', column, relation, 'must hold finite numbers, but includes'),
            'Replace those values with a number or NULL.'
        ) }}
        {%- endfor %}
{%- endmacro %}


{# The parts of a `refuse` problem that name a column and its table, between `before` and `after`. #}
{% macro column_text(before, column, relation, after) -%}
    {%- set table = relation if popsmith.is_parameter(relation) else relation | string -%}
    {{ return([before ~ " '", column, "' of ", table, ' ' ~ after]) }}
{%- endmacro %}


{# Checks an argument in SQL, so that warehouse functions do too. `condition` is on each `given` of `values`. #}
{% macro refuse_bad_argument(name, values, condition, wanted) -%}
    {{ popsmith.refuse(
        'select given from (select unnest(' ~ popsmith.literal(values) ~ ') as given) '
        ~ 'where not coalesce(' ~ condition ~ ', false)',
        '`' ~ name ~ '` cannot be', 'Give ' ~ wanted ~ '.'
    ) }}
{%- endmacro %}


{# SQL for a category, in its own type, that is NULL where the value is NaN. #}
{% macro without_nan(value) -%}
    if(typeof({{ value }}) in ('DOUBLE', 'FLOAT') and isnan(try_cast({{ value }} as double)), null, {{ value }})
{%- endmacro %}
