{% macro utility_categories(original, synthetic, column, synthetic_column=none, by=[]) -%}
    {%- set label = popsmith.spliced_value(column) -%}
    {%- set sides = [
        ('original', original, label), ('synthetic', synthetic, popsmith.spliced_value(synthetic_column, label))
    ] -%}
    with
    {%- for side, relation, value in sides %}
    popsmith_{{ side }} as (
        select grp, count(distinct label) as n_categories
        from ({{ popsmith.weighted_rows(relation, none, by, more={'label': value}) }})
        group by grp
    ){{ ',' if loop.first }}
    {%- endfor %}

    {{ popsmith.compared_groups({
        'original_categories': 'coalesce(old.n_categories, 0)',
        'synthetic_categories': 'coalesce(new.n_categories, 0)',
        'categories_ratio': 'coalesce(new.n_categories, 0) / nullif(old.n_categories, 0)',
    }) }}
{%- endmacro %}
