{% macro contact_layers(relation, network=none) -%}
    {%- set options = popsmith.assemble_options('contact_layers', kwargs, {'people': relation}) -%}
    {%- if not options %}{{ return(popsmith.placeholder()) }}{% endif -%}
    {%- set key = popsmith.identifier(options.key) -%}
    with popsmith_people as (from {{ relation }}),
    {%- if network %}
    popsmith_network as (select person_id, contact_id from {{ network }}),
    {%- endif %}

    {%- set layers = [
        ('household', options.household, none),
        ('school', options.school, options.closed_schools),
        ('work', options.employer, options.closed_work),
    ] | selectattr(1) | list %}
    {%- for layer, site, closed in layers %}
    {%- set cap = 2000000000 if layer == 'household' else options.max_contacts %}

    {{ layer }}_members as materialized (
        select id, site, count(*) over (partition by site) as size,
            row_number() over (partition by site order by position, id) - 1 as seat
        from (
            {%- if layer == 'school' %}
            {{ popsmith.school_positions(options) }}
            {%- else %}
            select id, site, {{ popsmith.uniform('random_key', 'assemble/' ~ layer, options.seed) }} as position
            from (
                select
                    {{ key }} as id,
                    {{ popsmith.random_key(key) }} as random_key,
                    {{ popsmith.identifier(site) }} as site
                from popsmith_people
                where {{ popsmith.identifier(site) }} is not null and not coalesce({{ closed or 'false' }}, false)
            )
            {%- endif %}
        )
    ),

    -- In a small place all meet. In a large one people sit in a ring, and meet their nearest neighbours.
    {{ layer }}_pairs as (
        select least(reach.id, met.id) as person_id, greatest(reach.id, met.id) as contact_id
        from (
            select id, site, unnest(range(
                seat + 1, if(size <= {{ cap + 1 }}, size, seat + 1 + {{ cap // 2 }})
            )) % size as seat
            from {{ layer }}_members
            where {{ popsmith.refuse(
                'select sum(least(size - 1, ' ~ cap ~ ')) // 2 as pairs from ' ~ layer ~ '_members having pairs > 1e10',
                "The limit is 10,000,000,000 contacts in a layer, but column '" ~ site ~ "' of " ~ relation ~ ' gives',
                'Check that column, or lower `max_contacts`.'
            ) }}
        ) as reach
        inner join {{ layer }}_members as met using (site, seat)
    ),
    {%- endfor %}

    contacts as (
        select '' as layer, {{ key }} as person_id, {{ key }} as contact_id from popsmith_people where false
        {%- for layer, _, _ in layers %}
        union all
        select '{{ layer }}', * from {{ layer }}_pairs
        {%- endfor %}
        {%- if network %}
        union all
        select distinct 'community', least(person_id, contact_id), greatest(person_id, contact_id)
        from popsmith_network
        where {{ popsmith.refuse(
            'select id from (select unnest([person_id, contact_id]) as id, person_id = contact_id as is_loop'
            ~ ' from popsmith_network) where is_loop or id is null or id not in (select ' ~ key
            ~ ' from popsmith_people)',
            "These ids in 'person_id' or 'contact_id' of " ~ network ~ ' meet themselves, or are not in ' ~ relation,
            'Remove those pairs.'
        ) }}
        {%- endif %}
    )

    select * from contacts
    where {{ popsmith.refuse_bad_keys('popsmith_people', key, "column '" ~ options.key ~ "' of " ~ relation) }}
{%- endmacro %}
