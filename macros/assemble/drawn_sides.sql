{# Two relations of people in one select. The left keeps its column `options.household`, if there is one. #}
{% macro drawn_sides(left, right, options, step, roles=['people', 'others']) -%}
    {%- set ages = {'age': options.age} -%}
    {%- set home = {'household_id': popsmith.identifier(options.household)} if options.household else {} -%}
    select *, true as is_left
    from ({{ popsmith.drawn_people(left, options, step ~ '/left', roles[0], ages, values=home) }})
    union all by name
    select *, false as is_left
    from ({{ popsmith.drawn_people(right, options, step ~ '/right', roles[1], ages, like=left) }})
{%- endmacro %}
