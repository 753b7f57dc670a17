{% macro form_households(relation, table, margins=[]) -%}
    {%- set inputs, sources, named = {'people': relation, 'table': table}, [table], [] -%}
    {%- for margin in ([margins] if margins is mapping else margins) -%}
        {%- do inputs.update({'margin_' ~ loop.index: margin.table}) -%}
        {%- do sources.append(margin.table) -%}
        {%- do named.append(dict(margin, table=margin.table | string)) -%}
    {%- endfor -%}
    {%- set options = popsmith.assemble_options('form_households', dict(kwargs, margins=named), inputs) -%}
    {%- if not options %}{{ return(popsmith.placeholder()) }}{% endif -%}
    {%- set key = popsmith.identifier(options.key) -%}
    {%- set communal -%}
        case when false then 0
        {%- for step in options.communal %}
        when ({{ step.who }}) and {{ popsmith.uniform(
            '_popsmith_key', 'assemble/communal/' ~ loop.index, options.seed
        ) }} < {{ step.share }} then {{ loop.index }}
        {%- endfor %}
        else 0 end
    {%- endset -%}
    with popsmith_people as (from {{ relation }}),
    popsmith_targets as materialized ({{ popsmith.household_targets('popsmith_people', sources, options) }}),
    popsmith_keyed as (select *, {{ popsmith.random_key(key) }} as _popsmith_key from popsmith_people),

    {% if options.sex -%}
    sexes as materialized (
        select given::varchar as sex_label, if({{ popsmith.is_female('given', options) }}, 1, 2) as sex
        from (select distinct {{ popsmith.identifier(options.sex) }} as given from popsmith_people)
        where given is not null
    ),
    {%- endif %}

    drawn as materialized (
        select
            id, draw, part, age, communal, partnered,
            {{ 'coalesce(sex, 0)' if options.sex else 0 }} as sex,
            coalesce({{ 'code' if options.role else 'null' }}, {{ options.roles | length }}) as role
        from ({{ popsmith.drawn_people('popsmith_keyed', options, 'households', ages={'age': options.age}, values={
            'communal': communal,
            'partnered': 'coalesce((' ~ options.partnered ~ ')::int, 2)' if options.partnered else '2',
            'sex_label': popsmith.identifier(options.sex) ~ '::varchar' if options.sex else 'null',
            'role_label': popsmith.identifier(options.role) ~ '::varchar' if options.role else 'null',
        }) }})
        {%- if options.role %}
        left join ({{ popsmith.coded_labels(
            'popsmith_people', options.role, relation, options.role_codes, options.roles, 'role_labels'
        ) }}) on role_label = label
        {%- endif %}
        {%- if options.sex %}
        left join sexes using (sex_label)
        where {{ popsmith.refuse(
            'select sex_label from sexes qualify count(*) over () > 1 and min(sex) over () = 2',
            "No label in column '" ~ options.sex ~ "' of " ~ relation ~ ' is known to mean female',
            'Name it under `female`.'
        ) }}
        {%- endif %}
    ),

    cells as materialized (
        select *, sum(people) over (order by part, age, sex, role, partnered)::bigint - people as first_row
        from (select part, age, sex, role, partnered, count(*) as people from drawn where communal = 0 group by all)
    ),

    people as materialized (
        select id, row_number() over (order by first_row, draw, id) - 1 as row_id
        from drawn
        inner join cells using (part, age, sex, role, partnered)
        where communal = 0
    ),

    solved as (
        {{ popsmith.solve_by_part(
            'households', 'cells', ['age', 'sex', 'role', 'partnered', 'people', 'first_row'], options,
            ('popsmith_targets', [
                'table_number', 'size_low', 'size_high', 'type', 'age_low', 'age_high', 'wanted', 'is_share'
            ])
        ) }}
    ),

    -- Residents are dealt evenly to as few establishments as hold them.
    residents as (
        select id, part, communal, row_number() over (kind order by draw, id) % ceil(
            count(*) over kind
            / ({{ popsmith.literal(options.communal | map(attribute='size') | list) }}::int[])[communal]
        ) as establishment
        from drawn
        where communal > 0
        window kind as (partition by part, communal)
    ),

    everyone as (
        select
            people.id as person_id,
            heads.id as home,
            {{ popsmith.literal(options.roles) }}[role + 1] as household_role,
            {{ popsmith.literal(options.types) }}[type + 1] as household_type,
            partners.id as partner_id,
            parents.id as parent_id,
            second_parents.id as second_parent_id
        from solved
        inner join people using (row_id)
        inner join people as heads on head = heads.row_id
        left join people as partners on partner = partners.row_id
        left join people as parents on parent = parents.row_id
        left join people as second_parents on second_parent = second_parents.row_id
        union all
        select id, min(id) over (partition by part, communal, establishment), 'resident', 'communal', null, null, null
        from residents
    )

    select person_id, dense_rank() over (order by home) as household_id, * exclude (person_id, home) from everyone
{%- endmacro %}
