{# Two relations of people in one select, each numbered at random within its side, group and age. #}
{% macro ranked_sides(left, right, options, step, roles=['people', 'others']) -%}
    {%- set ages = {'age': options.age} -%}
    select id, part, is_left, age, row_number() over (partition by is_left, age, part order by draw, id) as place
    from (
        select *, true as is_left from ({{ popsmith.drawn_people(left, options, step ~ '/left', roles[0], ages) }})
        union all
        select *, false from ({{ popsmith.drawn_people(right, options, step ~ '/right', roles[1], ages, like=left) }})
    )
{%- endmacro %}
