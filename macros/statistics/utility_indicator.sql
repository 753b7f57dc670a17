{% macro utility_indicator(original, synthetic, column, by=[]) -%}
    with
    {%- for side, relation in [('original', original), ('synthetic', synthetic)] %}
    popsmith_{{ side }}_rows as (
        {{ popsmith.weighted_rows(relation, none, by, {'x': column}) }}
    ),

    popsmith_{{ side }} as (
        select grp, x
        from popsmith_{{ side }}_rows
        where {{ popsmith.refuse(
            'select ' ~ popsmith.by_text() ~ ' from popsmith_' ~ side ~ '_rows group by grp having count(*) > 1',
            popsmith.column_text('Column', column, relation, 'must hold one value per group, but has several for'),
            'Compute the indicator first, or name more columns under `by`.'
        ) }}
    ){{ ',' if loop.first }}
    {%- endfor %}

    {{ popsmith.compared_groups({
        'original_value': 'old.x',
        'synthetic_value': 'new.x',
        'relative_difference': 'abs(new.x - old.x) / nullif(abs(old.x), 0)',
    }) }}
{%- endmacro %}
