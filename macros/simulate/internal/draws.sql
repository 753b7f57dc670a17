{#
    One row per drawn household or person, with a code or an amount for each step, and one row with
    the `summary`. `survey` and `profiles` have the plan's columns; each of `members` has a profile,
    and is copied as often as its weight says. Each of the `parts` is in memory on its own.
#}
{% macro drawn_rows(drawing, survey, profiles, members, parts=1) -%}
    {%- set rows = ['household', '"row"', 'is_person', 'weight'] -%}
    {%- set bookkeeping -%}
        _popsmith_household as household, _popsmith_row as "row", _popsmith_is_person as is_person,
        _popsmith_weight::double as weight
    {%- endset -%}
    with popsmith_answers as materialized (
        select {{ bookkeeping }}, {{ popsmith.column_labels(drawing.columns) }} from {{ survey }}
    ),

    popsmith_given as materialized (
        select _popsmith_row as "row", {{ popsmith.column_labels(drawing.columns | selectattr('is_given') | list) }}
        from {{ profiles }}
    ),

    popsmith_copied as not materialized (
        select {{ bookkeeping }}, _popsmith_profile as profile from {{ members }}
    )
    {%- for part in range(parts) %}

    {{ 'union all' if not loop.first }}
    select
        if(level = '', null, level = 'person') as _popsmith_is_person,
        unnest("row") as _popsmith_row,
        unnest(copy) as _popsmith_copy,
        {%- for output in drawing.outputs if output.place == 1 %}
        {%- set values = 'unnest(' ~ output.store ~ '[' ~ output.slot ~ '])' %}
        {{ values if output.store == 'codes' else 'nullif(' ~ values ~ ", 'nan')" }}
            as _popsmith_{{ output.store }}_{{ output.slot }},
        {%- endfor %}
        nullif(summary, '') as _popsmith_summary
    from (
        {#- DISTINCT shares the pieces among the threads. #}
        select distinct on (piece) * from (
        {% call popsmith.udf_rows() %}
        select popsmith_simulate(
            {{ popsmith.pack('popsmith_answers', rows + ['labels', 'types']) }},
            {{ popsmith.pack('popsmith_given', ['"row"', 'labels', 'types']) }},
            {{ popsmith.pack('popsmith_copied', rows + ['profile']) }},
            {{ popsmith.literal(tojson(dict(drawing, part=part, parts=parts))) }}
        ) as answer
        {% endcall %}
        )
    )
    {%- endfor %}
{%- endmacro %}


{# For a select list: the `labels` and `types` of some of a plan's columns. #}
{% macro column_labels(columns) -%}
    {%- set values = [] -%}
    {%- for column in columns -%}
        {%- do values.append(popsmith.role_of(column.role) if column.role else popsmith.identifier(column.name)) -%}
    {%- endfor -%}
    [{% for value in values %}({{ value }})::varchar, {% endfor %}]::varchar[] as labels,
    [{% for value in values %}typeof({{ value }}), {% endfor %}]::varchar[] as types
{%- endmacro %}


{# One row of `summaries`: for each part of some draws, a list with each step's warnings and tables. #}
{% macro draw_summaries(draws) -%}
    select list(from_json(_popsmith_summary, '[{
        "notes": [{"code": "varchar", "amount": "double", "message": "varchar"}],
        "labels": ["varchar"], "shares": [["double"]], "scale": "double"
    }]') order by _popsmith_summary) as summaries
    from {{ draws }}
    where _popsmith_is_person is null
{%- endmacro %}


{#
    For a select list over `draws` and its `drawn_joins`: the drawn columns of some levels, each followed
    by a comma. Components are rounded as running sums, so that they add up to their total.
#}
{% macro drawn_values(drawing, levels) -%}
    {%- for output in drawing.outputs %}
    {%- set table, sample = '_popsmith_table_' ~ output.slot, '_popsmith_like_' ~ loop.index %}
    {%- if output.level in levels %}
    {%- if output.kind == 'amount' %}
    cast_to_type(_popsmith_amounts_{{ output.slot }}, {{ sample }})
    {%- elif output.kind == 'part' %}
    {%- set units = '(' ~ popsmith.identifier(output.total) ~ '::double * ' ~ table ~ '._popsmith_scale)' %}
    cast_to_type((
        round({{ table }}._popsmith_{{ output.place }} * {{ units }})
        {%- if output.place > 1 %} - round({{ table }}._popsmith_{{ output.place - 1 }} * {{ units }}){% endif %}
    ) / {{ table }}._popsmith_scale + 0, {{ sample }})
    {%- else %}
    {{ table }}._popsmith_{{ output.place }}
    {%- endif %} as {{ popsmith.identifier(output.name) }},
    {%- endif %}
    {%- endfor %}
{%- endmacro %}


{# Joins `draws` to what its codes stand for: a respondent's answers, a class, or a donor's shares. #}
{% macro drawn_joins(drawing, levels, survey, summaries) -%}
    {%- for slot, outputs in drawing.outputs | selectattr('store', '==', 'codes') | groupby('slot') %}
    {%- set kind, summary = outputs[0].kind, 'summaries[1][' ~ outputs[0].step ~ ']' %}
    {%- if outputs[0].level in levels %}
    left join (
        select
            {%- for output in outputs %}
            {%- if kind == 'answer' %}
            {{ popsmith.identifier(output.name) }}
            {%- else %}
            unnest({{ summary }}.{{ 'labels' if kind == 'class' else 'shares[' ~ output.place ~ ']' }})
            {%- endif %} as _popsmith_{{ output.place }},
            {%- endfor %}
            {%- if kind == 'answer' %}
            _popsmith_row::integer as _popsmith_code
        from {{ survey }}
            {%- else %}
            {{ summary }}.scale as _popsmith_scale,
            generate_subscripts({{ summary }}.{{ 'labels' if kind == 'class' else 'shares[1]' }}, 1)::integer - 1
                as _popsmith_code
        from {{ summaries }}
            {%- endif %}
    ) as _popsmith_table_{{ slot }} on draws._popsmith_codes_{{ slot }} = _popsmith_table_{{ slot }}._popsmith_code
    {%- endif %}
    {%- endfor %}
    {#- Only the types of these are used. #}
    cross join (
        select
            {%- for output in drawing.outputs %}
            {%- if output.kind in ('amount', 'part') %}
            any_value({{ '0::' ~ output.type if output.type else popsmith.identifier(output.name) }})
                as _popsmith_like_{{ loop.index }},
            {%- endif %}
            {%- endfor %}
            count(*) as _popsmith_respondents
        from {{ survey }}
    )
{%- endmacro %}
