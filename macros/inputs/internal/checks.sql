{# `key` is SQL. #}
{% macro refuse_bad_keys(relation, key, source) -%}
    {{ popsmith.refuse(
        'select ' ~ key ~ ' from ' ~ relation ~ ' group by all having count(*) > 1 or ' ~ key ~ ' is null',
        'Each row needs an id of its own, but in ' ~ source ~ ' these are repeated or missing',
        'Remove the duplicates, or name a column that is unique.'
    ) }}
{%- endmacro %}


{% macro refuse_bad_weights(relation, weight, source) -%}
    {%- set number = 'try_cast(' ~ popsmith.identifier(weight) ~ ' as double)' -%}
    {{ popsmith.refuse(
        'select ' ~ popsmith.identifier(weight) ~ ' from ' ~ relation
        ~ ' where not coalesce(isfinite(' ~ number ~ ') and ' ~ number ~ ' >= 0, false)',
        'The weights in ' ~ source ~ ' must be finite numbers, 0 or more, but include',
        'Correct them, or give those rows weight 0 so that they are never drawn.'
    ) }}
{%- endmacro %}


{% macro refuse_unless_whole(relation, column, source, low=0, high=2000000000) -%}
    {%- set number = 'try_cast(' ~ popsmith.identifier(column) ~ ' as double)' -%}
    {{ popsmith.refuse(
        'select ' ~ popsmith.identifier(column) ~ ' from ' ~ relation ~ ' where not coalesce('
        ~ number ~ ' between ' ~ low ~ ' and ' ~ high ~ ' and ' ~ number ~ ' = floor(' ~ number ~ '), false)',
        "Column '" ~ column ~ "' of " ~ source ~ ' must hold whole numbers from ' ~ low ~ ' to ' ~ high ~ ', but has',
        'Correct those rows, or leave them out.'
    ) }}
{%- endmacro %}


{#
    Refuses rows that would be counted twice: `totals` of other rows, or `repeats` of one.
    Every column is searched, since a total in one that no setting names is counted all the same.
    Of a table with more than `most_rows`, Python sees only each column's largest labels, with
    chr(30) in the other columns.
#}
{% macro refuse_totals(relation, count, source, faults=['totals', 'repeats'], most_rows=100000) -%}
    (
        with popsmith_labelled (labels, n) as not materialized (
            select
                list_value(unpack(columns(*)::varchar)),
                coalesce(try_cast({{ popsmith.identifier(count) }} as double), 0)
            from {{ relation }}
        ),

        popsmith_shown as (
            select * from popsmith_labelled
            where (select count(*) from {{ relation }}) <= {{ most_rows }}
            union all
            select [if(own = place, coalesce(label, ''), chr(30)) for own in range(1, width + 1)], sum(n)
            from (
                select unnest(labels) as label, generate_subscripts(labels, 1) as place, len(labels) as width, n
                from popsmith_labelled
                where (select count(*) from {{ relation }}) > {{ most_rows }}
            )
            group by place, width, coalesce(label, '')
            qualify row_number() over (partition by place order by sum(n) desc, coalesce(label, ''))
                <= {{ most_rows // 10 }}
        )

        select count(*) = 0
        from ({% call popsmith.udf_rows() %}
            select popsmith_refuse_totals(
                {{ popsmith.pack('popsmith_shown', ['labels', 'n']) }},
                [{'names': (select list_value(unpack(alias(columns(*)))) from {{ relation }} limit 1)}],
                {{ popsmith.literal(tojson({'table': source | string, 'count': count, 'faults': faults})) }}
            ) as answer
        {% endcall %})
    )
{%- endmacro %}


{# It needs no plugin. A CTE cannot be inspected, and a warehouse function's arguments are not known yet. #}
{% macro require_columns(relation, columns) -%}
    {%- do popsmith.require_given([relation] + columns) -%}
    {%- set is_stored = not (relation is string or popsmith.is_parameter(relation) or relation.is_cte) -%}
    {%- if not (execute and is_stored and popsmith.can_read({'table': {'relation': relation}})) -%}
        {{ return('') }}
    {%- endif -%}
    {%- set query -%}
        with known as (select column_name from (describe from {{ relation }}))

        select
            name,
            first(column_name order by jaro_winkler_similarity(lower(name), lower(column_name)) desc, column_name)
                as nearest
        from unnest({{ popsmith.literal(columns | select('string') | list) }}::varchar[]) as named (name), known
        group by name
        having not bool_or(lower(name) = lower(column_name))
        order by name
    {%- endset -%}
    {%- for missing in popsmith.fetch(query) -%}
        {%- do exceptions.raise_compiler_error(
            "There is no column '" ~ missing.name ~ "' in " ~ relation ~ ". Did you mean '" ~ missing.nearest ~ "'?"
        ) -%}
    {%- endfor -%}
{%- endmacro %}


{# For counts that may be estimates, with fractions. #}
{% macro refuse_bad_counts(relation, column, source) -%}
    {%- set number = 'try_cast(' ~ popsmith.identifier(column) ~ ' as double)' -%}
    {{ popsmith.refuse(
        'select ' ~ popsmith.identifier(column) ~ ' from ' ~ relation
            ~ ' where not coalesce(isfinite(' ~ number ~ ') and ' ~ number ~ ' >= 0, false)',
        "The counts in column '" ~ column ~ "' of " ~ source ~ ' must be numbers, 0 or more, but include',
        'Correct them; write 0 where there is nobody.'
    ) }}
{%- endmacro %}
