{% macro pair_fit(pairs, left, right, key='person_id', age='age', gap=none) -%}
    {%- set options = popsmith.assemble_options(
        'pair_fit', dict(kwargs, key=key, age=age, gap=gap), {'people': left, 'others': right}
    ) -%}
    {%- if not options %}{{ return(popsmith.placeholder()) }}{% endif -%}
    {%- set ages, id = {'age': options.age}, popsmith.identifier(options.key) -%}
    {%- set key_to_check = options.key if options.checks_keys else none -%}
    with popsmith_pairs as (from {{ pairs }}),
    popsmith_left as (from {{ left }}),
    popsmith_right as (from {{ right }}),

    gaps as materialized (
        select lefts.part, lefts.age - rights.age as gap, count(*) as pairs, any_value(labels) as labels
        from popsmith_pairs
        inner join ({{ popsmith.grouped_rows('popsmith_left', left, options.by, ages, values={
            'id': id, 'labels': 'struct_pack(' ~ popsmith.identifiers(options.by) ~ '_popsmith_any := 0)'
        }, key=key_to_check) }}) as lefts on popsmith_pairs.left_id = lefts.id
        inner join ({{ popsmith.grouped_rows(
            'popsmith_right', right, [], ages, values={'id': id}, key=key_to_check
        ) }}) as rights
            on popsmith_pairs.right_id = rights.id
        group by 1, 2
    )

    select
        {{ popsmith.identifiers(options.by, 'labels') }}
        gap, wanted, achieved, chi_square, degrees_of_freedom, p_value, p_value >= {{ options.alpha }} as fits
    from ({{ popsmith.solve_by_part('gap_fit', 'gaps', ['gap', 'pairs'], options) }})
    inner join (select distinct part, labels from gaps) using (part)
{%- endmacro %}
