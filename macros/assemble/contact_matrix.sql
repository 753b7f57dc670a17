{% macro contact_matrix(contacts, relation) -%}
    {%- set options = popsmith.assemble_options('contact_matrix', kwargs, {'people': relation}) -%}
    {%- if not options %}{{ return(popsmith.placeholder()) }}{% endif -%}
    {%- do popsmith.require_columns(contacts, ['layer', 'person_id', 'contact_id']) -%}
    with popsmith_people as (from {{ relation }}),
    popsmith_contacts as (select layer, person_id, contact_id from {{ contacts }}),

    people as materialized (
        select id, if(
            age >= {{ options.top }}, {{ options.top }}, greatest(age, 0) // {{ options.width }} * {{ options.width }}
        ) as age
        from ({{ popsmith.grouped_rows(
            'popsmith_people', relation, [], {'age': options.age}, values={'id': popsmith.identifier(options.key)},
            key=options.key
        ) }})
    ),

    pairs as materialized (
        select layer, one.age as age, other.age as contact_age, count(*) as pairs
        from popsmith_contacts
        left join people as one on person_id = one.id
        left join people as other on contact_id = other.id
        {%- if options.layer %}
        where layer = {{ popsmith.literal(options.layer) }}
        {%- endif %}
        group by layer, one.age, other.age
    ),

    bands as (
        select age, count(*) as persons
        from people
        where {{ popsmith.refuse(
            'select layer from pairs where age is null or contact_age is null',
            'These layers of ' ~ contacts ~ " have ids that are not in column '" ~ options.key ~ "' of " ~ relation,
            'Give the people whose contacts they are.'
        ) }}
        {%- if options.layer %}
        and {{ popsmith.refuse(
            'select layer from popsmith_contacts where not exists (from pairs)',
            contacts ~ " has no layer '" ~ options.layer ~ "', but only", 'Name one of those.'
        ) }}
        {%- endif %}
        group by age
    ),

    ends as (from pairs union all select layer, contact_age, age, pairs from pairs),

    grid as (select layer, own.age, met.age as contact_age, own.persons
        from (select distinct layer from pairs), bands as own, bands as met)

    select layer, age, contact_age, persons, coalesce(sum(pairs), 0)::bigint as contacts,
        contacts / persons as mean_contacts
    from grid
    left join ends using (layer, age, contact_age)
    group by layer, age, contact_age, persons
    order by layer, age, contact_age
{%- endmacro %}
