{% macro expand_counts(relation, count=none) -%}
    {%- set options = popsmith.assemble_options('expand_counts', dict(kwargs, count=count), {'people': relation}) -%}
    {%- if not options %}{{ return(popsmith.placeholder()) }}{% endif -%}
    with popsmith_cells as (from {{ relation }}),

    counted as materialized (
        {%- if count %}
        select *, try_cast({{ popsmith.identifier(options.count) }} as bigint) as _popsmith_copies
        from popsmith_cells
        where
            {{ popsmith.refuse_unless_whole('popsmith_cells', options.count, relation) }}
            {%- if options.check_totals %}
            and {{ popsmith.refuse_totals('popsmith_cells', options.count, relation, ['totals']) }}
            {%- endif %}
        {%- else %}
        select *, 1::bigint as _popsmith_copies from popsmith_cells
        {%- endif %}
    ),

    numbered as (
        select *, sum(_popsmith_copies) over (order by _popsmith_cell rows unbounded preceding) as _popsmith_last
        from counted as _popsmith_cell
        where {{ popsmith.refuse(
            'select sum(_popsmith_copies) as total from counted having total > ' ~ options.max_persons,
            relation ~ ' holds more persons than max_persons allows', 'Check the counts, or raise max_persons.'
        ) }}
    )

    select
        unnest(range((_popsmith_last - _popsmith_copies + 1)::bigint, (_popsmith_last + 1)::bigint)) as person_id,
        * exclude ({{ popsmith.identifiers(options.count) }} _popsmith_copies, _popsmith_last)
    from numbered
{%- endmacro %}
