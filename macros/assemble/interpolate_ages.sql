{% macro interpolate_ages(relation) -%}
    {%- set options = popsmith.assemble_options('interpolate_ages', kwargs, {'table': relation}) -%}
    {%- if not options %}{{ return(popsmith.placeholder()) }}{% endif -%}
    with popsmith_nodes as (from {{ relation }}),

    nodes as ({{ popsmith.grouped_rows(
        'popsmith_nodes', relation, options.by, {'low': options.lower, 'high': options.upper}, values={
            'node': 'try_cast(' ~ popsmith.identifier(options.node) ~ ' as double)',
            'value': 'try_cast(' ~ popsmith.identifier(options.value) ~ ' as double)',
            'labels': 'struct_pack(' ~ popsmith.identifiers(options.by) ~ '_popsmith_any := 0)',
        }
    ) }}),

    segments as (
        select
            *,
            lead(node) over along as next_node,
            (lead(value) over along - value) / (lead(node) over along - node) as slope,
            -- The first and last segments are extended to the ends of the range.
            if({{ popsmith.literal(options.extend_down) }} and lag(node) over along is null,
                min(low) over (partition by part), ceil(node))::bigint as first_age,
            if(lead(node, 2) over along is null,
                max(high) over (partition by part) + 1, ceil(lead(node) over along))::bigint as end_age
        from nodes
        where {{ popsmith.refuse(
            'select ' ~ popsmith.group_text('node') ~ ' from nodes qualify'
            ~ ' count(*) over (partition by part, node) > 1 or count(*) over (partition by part) < 2'
            ~ ' or not coalesce(isfinite(node + value), false)',
            "In " ~ relation ~ ", each group needs two or more different numbers in '" ~ options.node
            ~ "', each with a number in '" ~ options.value ~ "'. These nodes break that",
            'Correct them, or add the column that tells them apart to `by`.'
        ) }}
        window along as (partition by part order by node)
    )

    select {{ popsmith.identifiers(options.by, 'labels') }} age, segments.value + slope * (age - node) as value
    from segments, range(first_age, end_age) as ages (age)
    where next_node is not null
{%- endmacro %}
