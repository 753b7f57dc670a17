{% macro integerise(relation, weight, key, by=[], margins=[], method='unbiased', seed=1) -%}
    {%- set options = popsmith.ask_python(
        'reweight.macros:plan_integerise', {'options': {'method': method, 'seed': seed}}
    ) -%}
    {%- do popsmith.require_columns(relation, [weight, key] + popsmith.as_list(by) + popsmith.as_list(margins)) -%}
    {%- set row_key = 'struct_pack(' ~ popsmith.spliced_names(popsmith.as_list(by) + [key], '@ := @') ~ ')' -%}
    with popsmith_rows as materialized (
        select *, row_number() over (order by {{ row_key }}) as _popsmith_row
        from {{ relation }}
    ),

    coded as (
        select
            _popsmith_row as row_id,
            try_cast({{ popsmith.identifier(weight) }} as double) as _popsmith_weight,
            {{ popsmith.random_key(popsmith.identifier(key)) }} as _popsmith_random_key,
            [{% for column in popsmith.as_list(by) %}{{ popsmith.label_text(popsmith.identifier(column)) }},
                {% endfor %}]::varchar[] as _popsmith_group,
            [0{% for column in popsmith.as_list(margins) %},
                dense_rank() over (order by {{ popsmith.identifier(column) }}){% endfor %}] as _popsmith_categories
        from popsmith_rows
        where
            {{ popsmith.refuse_bad_weights('popsmith_rows', weight, "column '" ~ weight ~ "' of " ~ relation) }}
            and {{ popsmith.refuse_bad_keys('popsmith_rows', row_key if by else popsmith.identifier(key),
                "column '" ~ key ~ "' of " ~ relation) }}
    ),

    rounded (_popsmith_row, _popsmith_integer) as (
        {% call popsmith.udf_rows() %}
        select popsmith_integerise(
            list({
                'row_id': row_id,
                'weight': _popsmith_weight,
                'draw': {{ popsmith.uniform('_popsmith_random_key', 'integerise/row order',
                    seed if method == 'unbiased' else 0) }},
                'categories': _popsmith_categories
            }),
            [{'name': _popsmith_group::varchar}],
            {{ popsmith.literal(tojson(options)) }}
        ) as answer
        from coded
        group by _popsmith_group
        {% endcall %}
    )

    select popsmith_rows.* exclude (_popsmith_row), _popsmith_integer as integer_weight
    from popsmith_rows
    inner join rounded using (_popsmith_row)
{%- endmacro %}
