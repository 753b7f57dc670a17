{% macro indicator_columns(relation, columns) -%}
    {%- do popsmith.require_columns(relation, popsmith.as_list(columns)) -%}
    {%- set location = popsmith.locate_input(relation) -%}
    {%- if columns is mapping -%}
        {%- set categories = columns -%}
    {%- elif 'cte' in location -%}
        {%- do exceptions.raise_compiler_error(
            'indicator_columns cannot look into the CTE ' ~ relation ~ '. Give `columns` as {column: [categories]}.'
        ) -%}
    {%- elif not execute or not popsmith.can_read({'relation': location}) -%}
        {{ return(popsmith.placeholder()) }}
    {%- else -%}
        {%- set categories = {} -%}
        {%- for column in popsmith.as_list(columns) -%}
            {%- set found = run_query(
                'select to_json(coalesce(list(label::varchar order by label), []))::varchar from (select distinct '
                ~ popsmith.identifier(column) ~ ' from ' ~ relation ~ ') as labels (label) where label is not null'
            ) -%}
            {%- do categories.update({column: fromjson(found.rows[0][0])}) -%}
        {%- endfor -%}
    {%- endif -%}
    select
        *,
        {%- for column, labels in categories.items() %}
        {%- for label in labels %}
        ({{ popsmith.identifier(column) }} is not distinct from {{ popsmith.literal(label) }})::int
            as {{ popsmith.identifier(column ~ '.' ~ label) }},
        {%- endfor %}
        {%- endfor %}
    from {{ relation }}
    where
        true
        {%- for column, labels in categories.items() if labels %}
        and {{ popsmith.refuse(
            'select ' ~ popsmith.identifier(column) ~ ' from ' ~ relation ~ ' where ' ~ popsmith.identifier(column)
            ~ ' not in (' ~ popsmith.literal(labels)[1:-1] ~ ')',
            "Column '" ~ column ~ "' of " ~ relation ~ ' has categories that get no indicator',
            'List them under `columns`, or build this model again.'
        ) }}
        {%- endfor %}
{%- endmacro %}
