{#
    The rows of popsmith_people, after each giver in `movers` has swapped values with the taker at the same place.
    `movers` has id, cell, is_giver, place and value.
#}
{% macro swapped_column(movers, options, extra='') -%}
    {%- set column = popsmith.identifier(options.column) -%}
    select
        popsmith_people.* replace (if(other.id is null, popsmith_people.{{ column }}, other.value) as {{ column }})
        {{ extra }}
    from popsmith_people
    left join {{ movers }} as mover on popsmith_people.{{ popsmith.identifier(options.key) }} = mover.id
    left join {{ movers }} as other
        on mover.cell = other.cell and mover.place = other.place and mover.is_giver = not other.is_giver
{%- endmacro %}
