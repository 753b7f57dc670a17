{#
    One row that holds all that a step's draw needs. Each kind of step supplies the CTEs `outcomes`
    (what can be drawn), `respondents` (the survey's rows with their outcome) and `prepared`.
#}
{% macro fit_step(step) -%}
    {%- set keys, inherits = popsmith.step_keys(step), step.inherits -%}
    {%- set labels = [] -%}
    {%- set types = [] -%}
    {%- for variable in step.variables -%}
        {%- do labels.append('key_' ~ loop.index ~ '::varchar') -%}
        {%- do types.append('typeof(key_' ~ loop.index ~ ')') -%}
    {%- endfor -%}
    {%- set described -%}
        [{{ labels | join(', ') }}]::varchar[] as labels, [{{ types | join(', ') }}]::varchar[] as types
    {%- endset -%}
    with cells as materialized (
        {{ popsmith.step_cells(step) }}
    ),

    {{ popsmith[step.kind ~ '_outcomes'](step) }}

    grouped as (
        select
            row_number() over (order by {{ keys }} outcome, value, is_modelled) as row_id,
            {{ described }},
            outcome,
            value,
            is_modelled,
            list_sum(list_sort(list(weight))) as weight,
            count(*) as "rows"
        from respondents
        group by {{ keys }} outcome, value, is_modelled
    ),

    broken_rules as materialized (
        {{ popsmith.broken_rules(step) }}
    ),

    coded_cells as (
        select
            cell,
            {{ described }},
            coalesce(forbidden, []) as forbidden,
            {%- if inherits %}
            {%- set position = step.variables | map(attribute='column') | list %}
            {%- set relation = 'key_' ~ (position.index(inherits.relation) + 1) %}
            {{ popsmith.is_related(relation, [inherits.head]) }} as is_head,
            if({{ popsmith.is_related(relation, [inherits.head] + inherits.direct) }}, outcome, -1) as inherited
            {%- else %}
            false as is_head,
            -1 as inherited
            {%- endif %}
        from cells
        left join (select cell, list(outcome) as forbidden from broken_rules group by cell) using (cell)
        {%- if inherits %}
        left join outcomes
            on true
            {%- for column in inherits['from'] %}
            and key_{{ position.index(column) + 1 }} is not distinct from value_{{ loop.index }}
            {%- endfor %}
        {%- endif %}
    ),

    fitted as materialized (
        {% call popsmith.udf_rows() %}
        select popsmith_fit_step(
            {{ popsmith.pack(
                'grouped', ['row_id', 'labels', 'types', 'outcome', 'value', 'weight', '"rows"', 'is_modelled']
            ) }},
            {{ popsmith.pack('coded_cells', ['cell', 'labels', 'types', 'forbidden', 'inherited', 'is_head']) }},
            {{ popsmith.pack('outcomes', ['outcome', 'kind']) }},
            {{ popsmith.literal(tojson(step)) }}
        ) as answer
        {% endcall %}
    ),

    fitted_cells as (
        select {{ keys }} amounts.*
        from cells
        inner join (select unnest(amounts, max_depth := 2) from fitted) as amounts using (cell)
    ),

    unused_rules as (
        select {
            'code': 'rule_never_applies',
            'amount': 1.0,
            'message': setting || ' forbids nothing in this population. Check its labels.'
        } as note
        from unnest({{ popsmith.literal(step.rules | map(attribute='setting') | list) }}::varchar[]) as rules (setting)
        anti join broken_rules using (setting)
    )

    select
        (select list(fitted_cells) from fitted_cells) as cells,
        (select list(outcomes) from outcomes) as outcomes,
        fitted.intervals,
        {{ popsmith.bucket_count('intervals') }} as buckets,
        fitted.errors,
        {{ popsmith.bucket_count('errors') }} as error_buckets,
        {%- if step.kind == 'continuous' %}
        prepared.classes,
        prepared.is_whole,
        {%- endif %}
        list_concat(prepared.notes, fitted.notes, (select list(note) from unused_rules)) as notes
    from fitted, prepared
{%- endmacro %}


{#
    Each cell and outcome of `fit_step` that a rule forbids. A class of values is forbidden if
    either end is, so that no value drawn from it can break the rule.
#}
{% macro broken_rules(step) -%}
    {%- if not step.rules -%}
    select 0 as cell, 0 as outcome, '' as setting
    where false
    {%- else -%}
    with candidate as (
        select
            {%- for variable in step.variables %}
            key_{{ loop.index }} as {{ popsmith.identifier(variable.column) }},
            {%- endfor %}
            {%- for column in step.columns %}
            {%- if step.kind == 'continuous' %}
            unnest([if((select is_whole from prepared) or kind = 'regression', low, nextafter(low, high)), high])
                as {{ popsmith.identifier(column) }},
            {%- else %}
            value_{{ loop.index }} as {{ popsmith.identifier(column) }},
            {%- endif %}
            {%- endfor %}
            cell as _popsmith_cell,
            outcome as _popsmith_outcome
        from cells, outcomes
    )
    {%- for table in step.rules | map(attribute='table') | select %},

    {{ table.cte }} as (
        select
            {%- for column in table.columns %}
            {#- A label that no candidate has must stay unlike NULL, which is a label too. #}
            coalesce(labels_{{ loop.index }}.given, chr(30) || listed.{{ popsmith.identifier(column) }})
                as {{ popsmith.identifier(table.used[loop.index0]) }},
            {%- endfor %}
        from {{ table.sql }} as listed
        {%- for column in table.columns %}
        left join ({{ popsmith.match_labels(
            'select ' ~ popsmith.identifier(table.used[loop.index0]) ~ ' from candidate',
            'select ' ~ popsmith.identifier(column) ~ ' from ' ~ table.sql,
            "column '" ~ column ~ "' of the population", table.name, 'none'
        ) }}) as labels_{{ loop.index }}
            on listed.{{ popsmith.identifier(column) }}::varchar = labels_{{ loop.index }}.known
        {%- endfor %}
    )
    {%- endfor %}
    {% for rule in step.rules %}
    select _popsmith_cell as cell, _popsmith_outcome as outcome, {{ popsmith.literal(rule.setting) }} as setting
    from candidate
    where {{ rule.forbids }}
    {{ 'union all' if not loop.last }}
    {%- endfor %}
    {%- endif %}
{%- endmacro %}
