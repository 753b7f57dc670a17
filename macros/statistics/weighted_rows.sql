{#
    What every statistic reads: `grp`, a struct of the `by` columns; the checked weight `w`; a double
    for each of `numbers`, {alias: column}, with NaN as NULL; and `more`, {alias: pieces of SQL}.
#}
{% macro weighted_rows(relation, weight, by, numbers={}, more={}) -%}
    {%- set pieces = ['select struct_pack(', {'names': by}, '), '] -%}
    {%- for column in numbers.values() %}{% do pieces.extend([{'names': [column]}, ', ']) %}{% endfor -%}
    {%- for more_pieces in more.values() %}{% do pieces.extend(more_pieces + [', ']) %}{% endfor -%}
    {#- The aliases are outside the select, where a misspelt column cannot be taken for one. -#}
    with popsmith_read ({{ (['grp'] + numbers | list + more | list + ['w']) | join(', ') }}) as (
        {{ popsmith.spliced_select(
            pieces + [{'names': [weight], 'otherwise': '1'}, ' from ', {'relation': relation}, ' as source']
        ) }}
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
