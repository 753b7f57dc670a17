{% macro same_sex_couples(relation) -%}
    {%- set options = popsmith.assemble_options('same_sex_couples', kwargs, {'people': relation}) -%}
    {%- if not options %}{{ return(popsmith.placeholder()) }}{% endif -%}
    {%- set upweight = options.upweight or {'share': 1, 'min_age': -1, 'max_age': 150} -%}
    with popsmith_candidates as (from {{ relation }}),

    candidates as materialized (
        select *, age between {{ upweight.min_age }} and {{ upweight.max_age }} as in_range
        from ({{ popsmith.drawn_people('popsmith_candidates', options, 'same sex', ages={'age': options.age}) }})
    ),

    groups as (
        select part, md5_number_lower(part) as group_key, count(*) as people, count_if(in_range) as people_inside
        from candidates
        group by part
    ),

    -- Systematic rounding over all groups keeps the share where each is too small for one couple.
    running as (
        select *, sum(people) over (
            order by {{ popsmith.uniform('group_key', 'assemble/same sex/order', options.seed) }}, part
        ) as people_so_far, floor(
            0.5 + people_so_far
            * greatest({{ options.share }} / 2, {{ 1 if options.share else 0 }} / sum(people) over ())
        ) as couples_so_far
        from groups
        where people > 1
    ),

    -- Where one side of the range has too few people, the other makes up the number.
    quotas as (
        select
            part,
            2 * least(couples_so_far - lag(couples_so_far, 1, 0) over (order by people_so_far), people // 2) as wanted,
            least(greatest(
                floor(wanted * {{ upweight.share }}
                    + {{ popsmith.uniform('group_key', 'assemble/same sex/range', options.seed) }}),
                wanted - (people - people_inside)
            ), people_inside) as inside
        from running
    ),

    cells as (
        select part, unnest([true, false]) as in_range, unnest([inside, quotas.wanted - inside]) as wanted from quotas
    ),

    partners as materialized (
        select id, part, age from ({{ popsmith.first_drawn('candidates', 'cells', ['part', 'in_range']) }})
    )

    select id as person_id, household_id
    from candidates
    left join ({{ popsmith.share_households(
        'partners', key='id', by='part', size=2, sd=options.sd, first_household=options.first_household,
        seed=options.seed, _has_own_keys=true
    ) }}) on id = person_id
{%- endmacro %}
