{% macro social_network(relation, degree) -%}
    {%- set options = popsmith.assemble_options('social_network', dict(kwargs, degree=degree), {'people': relation}) -%}
    {%- if not options %}{{ return(popsmith.placeholder()) }}{% endif -%}
    with popsmith_people as (from {{ relation }}),

    people as materialized (
        select *, row_number() over (order by id) as row_id
        from ({{ popsmith.grouped_rows(
            'popsmith_people', relation, options.by, {'age': options.age}, {'degree': options.degree},
            {'id': popsmith.identifier(options.key)}, key=options.key
        ) }})
    )

    select lesser.id as person_id, greater.id as contact_id
    from ({{ popsmith.solve_by_part('network', 'people', ['row_id', 'age', 'degree'], options) }})
    inner join people as lesser on least(one, other) = lesser.row_id
    inner join people as greater on greatest(one, other) = greater.row_id
{%- endmacro %}
