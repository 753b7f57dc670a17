{# The heads among `source`. `checked` names it in the error for a household without exactly one. #}
{% macro household_heads(source, relation, head, direct, checked) -%}
    {%- set column = popsmith.identifier(relation) -%}
    {%- set is_head = popsmith.is_related(column, [head]) -%}
    select *
    from {{ source }}
    where
        {{ is_head }}
        {%- if checked %}
        and (select case
            when not {{ popsmith.refuse(
                'select label from unnest(' ~ popsmith.literal([head] + direct) ~ ') as given (label) '
                ~ 'where lower(trim(label)) not in (select lower(trim(' ~ column ~ '::varchar)) from ' ~ source
                ~ ' where ' ~ column ~ ' is not null)',
                "`head` or `direct` has labels that are not in column '" ~ relation ~ "' of " ~ checked,
                'Spell them as that column does.'
            ) }} then false
            else {{ popsmith.refuse(
                'select _popsmith_source_household from ' ~ source ~ ' group by all '
                ~ 'having count(*) filter (where ' ~ is_head ~ ') <> 1',
                "In column '" ~ relation ~ "' of " ~ checked
                ~ ", these households do not have exactly one '" ~ head ~ "'",
                'Give each household one head.'
            ) }}
        end)
        {%- endif %}
{%- endmacro %}
