{% macro student_hours(relation) -%}
    {%- set options = popsmith.assemble_options('student_hours', kwargs, {'people': relation}) -%}
    {%- if not options %}{{ return(popsmith.placeholder()) }}{% endif -%}
    {%- set column = popsmith.identifier(options.column) -%}
    {%- set limit = options.order.index(options.max_hours) + 1 if options.order else options.max_hours | float -%}
    {%- set hours -%}
        {%- if options.order -%}
        case
            {%- for label in options.order %}
            when {{ popsmith.is_label(column, popsmith.literal(label)) }} then {{ loop.index }}
            {%- endfor %}
        end
        {%- else -%}
        try_cast({{ column }} as double)
        {%- endif -%}
    {%- endset -%}
    with popsmith_people as (from {{ relation }}),

    people as ({{ popsmith.drawn_people('popsmith_people', options, 'hours', values={
        'value': column,
        'hours': hours,
        'is_giver': 'coalesce(' ~ options.students ~ ', false)',
    }) }}),

    -- Where short hours are scarce, the students with the longest hours get them.
    movers as materialized (
        select id, part as cell, value, is_giver, row_number() over (
            partition by part, is_giver order by if(is_giver, -hours, 0), draw, id
        ) as place
        from people
        where is_giver = (hours > {{ limit }}) and {{ popsmith.refuse(
            'select value from people where value is not null and hours is null',
            "Column '" ~ options.column ~ "' of " ~ relation ~ ' has hours that cannot be put in order',
            'List every class in `order`, shortest first.'
        ) }}
    )

    {{ popsmith.swapped_column(
        'movers', options, ', coalesce(mover.is_giver and other.id is null, false) as hours_over_limit'
    ) }}
{%- endmacro %}
