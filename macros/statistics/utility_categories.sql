{% macro utility_categories(original, synthetic, column, synthetic_column=none, by=[]) -%}
    {%- set label = popsmith.spliced_value(column) -%}
    {%- set sides = [
        ('original', original, label, column),
        ('synthetic', synthetic, popsmith.spliced_value(synthetic_column, label), synthetic_column or column),
    ] -%}
    with
    {%- for side, relation, value, name in sides %}
    popsmith_{{ side }} as (
        select grp, count(distinct label) as n_categories
        from ({{ popsmith.weighted_rows(relation, none, by, more={'label': value}, reads=[name]) }})
        group by grp
    ){{ ',' if loop.first }}
    {%- endfor %}

    {{ popsmith.compared_groups({
        'original_categories': 'coalesce(old.n_categories, 0)',
        'synthetic_categories': 'coalesce(new.n_categories, 0)',
        'categories_ratio': 'coalesce(new.n_categories, 0) / nullif(old.n_categories, 0)',
    }) }}
{%- endmacro %}
