{% macro utility_categories(original, synthetic, column, synthetic_column=none, by=[]) -%}
    {%- set sides = [('original', original, [column]), ('synthetic', synthetic, [synthetic_column, column])] -%}
    with
    {%- for side, relation, names in sides %}
    popsmith_{{ side }} as (
        select grp, count(distinct label) as n_categories
        from ({{ popsmith.weighted_rows(relation, none, by, more={'label': [{'names': names, 'first': true}]}) }})
        group by grp
    ){{ ',' if loop.first }}
    {%- endfor %}

    {{ popsmith.compared_groups({
        'original_categories': 'coalesce(old.n_categories, 0)',
        'synthetic_categories': 'coalesce(new.n_categories, 0)',
        'categories_ratio': 'coalesce(new.n_categories, 0) / nullif(old.n_categories, 0)',
    }) }}
{%- endmacro %}
