{# A table of targets and achieved values as `scored_cells` takes it. A cell that lacks either is refused. #}
{% macro fit_rows(relation, target, achieved, within, by, more={}) -%}
    with popsmith_cells as (
        {{ popsmith.weighted_rows(
            relation, none, by, {'x': target, 'y': achieved}, dict(more, part=['struct_pack(', {'names': within}, ')'])
        ) }}
    )

    select *
    from popsmith_cells
    where
        true
        {%- for alias, column in [('x', target), ('y', achieved)] %}
        and {{ popsmith.refuse(
            'select ' ~ alias ~ ' from popsmith_cells where ' ~ alias ~ ' is null',
            popsmith.column_text('Column', column, relation, 'must have a number in every cell, but includes'),
            'Fill those cells, or filter them out.'
        ) }}
        {%- endfor %}
{%- endmacro %}
