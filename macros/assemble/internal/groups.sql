{#
    A select of `part`, which names the row's `by` group, and of the given columns under new names.
    `ages` and `counts` map names to columns, which are checked to be whole numbers; `values` maps names to SQL.
    With `like`, a relation of people, the groups are spelt as they are there. `counted` is a column of
    counts in which a total among the rows is refused.
#}
{% macro grouped_rows(
    relation, source, by, ages={}, counts={}, values={}, like=none, require='either', key=none,
    counted=none
) -%}
    {%- set labels = [] -%}
    {%- for column in by -%}
        {%- set own = popsmith.identifier(column) -%}
        {%- do labels.append(
            'coalesce(_popsmith_known_' ~ loop.index ~ ', ' ~ popsmith.label_text(own) ~ ')' if like else own
        ) -%}
    {%- endfor -%}
    select
        {%- for name, column in dict(ages, **counts).items() %}
        {%- set number = 'try_cast(' ~ popsmith.identifier(column) ~ ' as bigint)' %}
        {#- People always reach the result, and sort faster where DuckDB knows their range. #}
        {{ number if 'id' in values else popsmith.opaque(number) }} as {{ name }},
        {%- endfor %}
        {%- for name, value in values.items() %}
        {{ value if 'id' in values else popsmith.opaque(value) }} as {{ name }},
        {%- endfor %}
        {{ popsmith.group_name(labels) }} as part
    from {{ relation }}
    {%- for column in by if like %}
    {%- set own = popsmith.identifier(column) %}
    left join ({{ popsmith.match_labels(
        'select ' ~ own ~ ' from ' ~ relation,
            'select ' ~ popsmith.label_text(own) ~ ' from (select distinct ' ~ own ~ ' from ' ~ like ~ ')',
        "column '" ~ column ~ "' of " ~ source, 'the people', require, 'Spell them alike.'
    ) }}) as _popsmith_labels_{{ loop.index }} (_popsmith_given_{{ loop.index }}, _popsmith_known_{{ loop.index }})
        on {{ own }}::varchar = _popsmith_given_{{ loop.index }}
    {%- endfor %}
    where true
        {%- if counted %}
        and {{ popsmith.refuse_totals(relation, counted, source) }}
    {%- endif %}
    {%- if key %}
        and {{ popsmith.refuse_bad_keys(relation, popsmith.identifier(key), "column '" ~ key ~ "' of " ~ source) }}
        {%- endif %}
        {%- for column in ages.values() %}
        and {{ popsmith.refuse_unless_whole(relation, column, source, -1, 150) }}
    {%- endfor %}
    {%- for column in counts.values() %}
        and {{ popsmith.refuse_unless_whole(relation, column, source) }}
    {%- endfor %}
{%- endmacro %}


{# SQL for one text that tells the groups of some SQL values apart, NULL included. With `are_columns`, of columns. #}
{% macro group_name(values, are_columns=false) -%}
    concat_ws(chr(31), ''
        {%- for value in values -%}
        , coalesce({{ popsmith.label_text(popsmith.identifier(value) if are_columns else value) }}, chr(30))
        {%- endfor -%}
    )
{%- endmacro %}


{# SQL for how a message shows the group in `part`, and then some more SQL values. #}
{% macro group_text() -%}
    trim(concat(replace(part, chr(31), ' '){% for value in varargs %}, ' ', {{ value }}{% endfor %}))
{%- endmacro %}


{# SQL for the `zone` of a row in fit_cells: its `by` values, or `all`. #}
{% macro zone_label(by) -%}
    {%- if by -%}
        concat_ws(' / '{% for column in by %}, coalesce({{ popsmith.identifier(column) }}::varchar, 'NULL'){% endfor %})
    {%- else -%}
        'all'
    {%- endif -%}
{%- endmacro %}


{# Like zone_label, from `part`. #}
{% macro part_label(by) -%}
    {{ "replace(replace(part[2:], chr(31), ' / '), chr(30), 'NULL')" if by else "'all'" }}
{%- endmacro %}


{#
    A select of `part` and what an assemble UDF returns for the rows of each part. Further arguments
    are further inputs, each a relation and its columns.
#}
{% macro solve_by_part(function, rows, columns, options) -%}
    {%- set inputs = [(rows, columns)] + varargs | list -%}
    {% call popsmith.udf_rows() %}
    select part, popsmith_{{ function }}(
        {% for _ in inputs %}input_{{ loop.index }}, {% endfor -%}
        [{'name': part}], {{ popsmith.literal(tojson(options)) }}
    ) as answer
    {%- for relation, names in inputs %}
    {{ 'from' if loop.first else 'left join' }} (
        select part, list(struct_pack({{ names | join(', ') }})) as input_{{ loop.index }}
        from {{ relation }}
        group by part
    ) {{ 'using (part)' if not loop.first }}
    {%- endfor %}
    {% endcall %}
{%- endmacro %}
