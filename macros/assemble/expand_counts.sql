{% macro expand_counts(relation, count=none) -%}
    {%- set options = popsmith.assemble_options('expand_counts', dict(kwargs, count=count), {'people': relation}) -%}
    {%- if not options %}{{ return(popsmith.placeholder()) }}{% endif -%}
    {%- set checked = popsmith.grouped_rows('popsmith_cells', relation, [], counts={'copies': options.count}
        if count else {}, values={} if count else {'copies': 1}) -%}
    with popsmith_cells as (from {{ relation }}),

    counted as (
        select *, {{ popsmith.identifier(options.count) if count else 1 }}::bigint as _popsmith_copies
        from popsmith_cells
        where {{ popsmith.refuse(
            'select sum(copies) from (' ~ checked ~ ') having sum(copies) > ' ~ options.max_persons,
            relation ~ ' holds more persons than max_persons allows', 'Check the counts, or raise max_persons.'
        ) }}
    ),

    numbered as (
        select *, sum(_popsmith_copies) over (order by _popsmith_cell rows unbounded preceding) as _popsmith_last
        from counted as _popsmith_cell
    )

    select
        unnest(range((_popsmith_last - _popsmith_copies + 1)::bigint, (_popsmith_last + 1)::bigint)) as person_id,
        * exclude ({{ popsmith.identifiers(options.count) }} _popsmith_copies, _popsmith_last)
    from numbered
{%- endmacro %}
