{# `social_network`, with `ignores_age` on the pairs of a group whose degrees were too dense to heed it. #}
{% macro friendships(relation, options) -%}
    with popsmith_people as (from {{ relation }}),

    people as materialized (
        select *, row_number() over (order by id) as row_id
        from ({{ popsmith.grouped_rows(
            'popsmith_people', relation, options.by, {'age': options.age}, {'degree': options.degree},
            {'id': popsmith.identifier(options.key)}, key=options.key if options.checks_keys
        ) }})
    )

    select lesser.id as person_id, greater.id as contact_id, ignores_age
    from ({{ popsmith.solve_by_part('network', 'people', ['row_id', 'age', 'degree'], options) }})
    inner join people as lesser on least(one, other) = lesser.row_id
    inner join people as greater on greatest(one, other) = greater.row_id
{%- endmacro %}
