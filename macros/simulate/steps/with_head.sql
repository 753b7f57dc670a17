{# `source` with columns of each household's head. `names` maps them to their new names. #}
{% macro with_head(source, heads, names) -%}
    select
        members.*,
        {%- for column, name in names.items() %}
        heads.{{ popsmith.identifier(column) }} as {{ name }},
        {%- endfor %}
    from {{ source }} as members
    left join {{ heads }} as heads on members._popsmith_household = heads._popsmith_household
{%- endmacro %}
