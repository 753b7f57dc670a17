{% macro merge_silc(d, h, r, p, year=none, country=none) -%}
    {%- set names, tables = {}, {} -%}
    {%- for letter, table in [('d', d), ('h', h), ('r', r), ('p', p)] -%}
        {%- do names.update({letter: table | string}) -%}
        {%- set is_named = table is string and '.' in table -%}
        {%- do tables.update({table | string: (popsmith.locate if is_named else popsmith.locate_input)(table)}) -%}
    {%- endfor -%}
    {%- set plan = popsmith.ask_python(
        'prepare.silc:plan_merge', {'names': names, 'wanted': {'year': year, 'country': country}}, tables
    ) -%}
    {%- if not plan %}{{ return(popsmith.placeholder()) }}{% endif -%}
    with
    {%- for letter, file in plan.items() %}
    popsmith_{{ letter }} as materialized (
        select
            {%- for column, name in file.columns.items() %}
            {{ popsmith.identifier(column) }} as {{ popsmith.identifier(name) }},
            {%- endfor %}
            {{ file.key }} as _popsmith_key,
            {{ file.get('household', 'null') }} as _popsmith_household
        from {{ file.sql }}
        where {{ file.where }}
    ){{ ',' if not loop.last }}
    {% endfor %}
    select
        {%- for letter in plan %}
        {{ letter }}.* exclude (_popsmith_key, _popsmith_household),
        {%- endfor %}
    from popsmith_d as d
    left join popsmith_h as h on d._popsmith_key = h._popsmith_key
    left join popsmith_r as r on d._popsmith_key = r._popsmith_household
    left join popsmith_p as p on r._popsmith_key = p._popsmith_key
    where
        true
        {%- for letter, file in plan.items() %}
        and {{ popsmith.refuse_bad_keys(
            'popsmith_' ~ letter, '_popsmith_key', "column '" ~ letter ~ "b030' of " ~ file.name
        ) }}
        {%- endfor %}
        {%- for letter, link, register in [('h', 'key', 'd'), ('r', 'household', 'd'), ('p', 'key', 'r')] %}
        and {{ popsmith.refuse(
            'select own._popsmith_key from popsmith_' ~ letter ~ ' as own anti join popsmith_' ~ register
            ~ ' as register on own._popsmith_' ~ link ~ ' = register._popsmith_key',
            plan[register].name ~ " has no row for these ids in column '" ~ letter ~ "b030' of " ~ plan[letter].name,
            'Take all four files from one release.'
        ) }}
        {%- endfor %}
{%- endmacro %}
