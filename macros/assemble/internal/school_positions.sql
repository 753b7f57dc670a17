{# A select of `id`, `site` and a `position` from 0 to 1 on its school's ring, for popsmith_people. #}
{% macro school_positions(options) -%}
    {%- set key, school = popsmith.identifier(options.key), popsmith.identifier(options.school) -%}
    {%- set age = popsmith.identifier(options.age or 'age') -%}
    with attending as (
        select *, {{ popsmith.random_key(key) }} as _popsmith_key
        from popsmith_people
        where not coalesce({{ options.closed_schools or 'false' }}, false)
        {%- if not options.age %}
        -- People without ages are all of one year group.
        union all by name
        select null as age where false
        {%- endif %}
    ),

    pupils as (
        select
            {{ key }} as id,
            {{ school }} as site,
            try_cast({{ age }} as double) as age,
            {{ popsmith.uniform('_popsmith_key', 'assemble/school', options.seed) }} as draw,
            {{ popsmith.uniform('_popsmith_key', 'assemble/school/mixing', options.seed) }} < {{ options.mixing }}
                as is_mixer
        from attending
        where {{ school }} is not null
    ),

    ranked as (
        select
            *,
            row_number() over (partition by site order by age, draw, id) as place,
            place / (2 * count(*) over (partition by site) + 1) as half_way
        from pupils
    )

    -- Ages rise along one half of the ring and fall along the other, so the youngest and oldest never meet.
    select id, site, case when is_mixer then draw when place % 2 = 0 then half_way else 1 - half_way end as position
    from ranked
    {%- if options.teacher %}
    union all
    select id, site, (row_number() over (partition by site order by draw, id) - 0.5) / count(*) over (partition by site)
    from (
        select
            {{ key }} as id,
            {{ popsmith.identifier(options.teacher) }} as site,
            {{ popsmith.uniform('_popsmith_key', 'assemble/school', options.seed) }} as draw
        from attending
        where {{ school }} is null
    )
    semi join pupils using (site)
    {%- endif %}
{%- endmacro %}
