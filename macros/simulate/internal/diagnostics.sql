{# The route's rows of `diagnostics`. #}
{% macro simulation_diagnostics(route, fits, fidelity) -%}
    {%- set steps = route.drawing.steps -%}
    {{ popsmith.diagnostic('', '', 'null') }}
    where false
    {%- if steps %}
    union all
    {{ popsmith.diagnostic(
        'simulate', none, 'note.message', code_sql='note.code',
        amount='max(note.amount)', table=popsmith.literal(route.drawing.source), column='any_value(columns)'
    ) }}
    from (
        select position, array_to_string(columns, ', ') as columns, unnest(notes) as note
        from (
            select
                generate_subscripts(summary, 1) as position,
                unnest(summary).notes as notes,
                unnest({{ popsmith.literal(steps | map(attribute='columns') | list) }}) as columns
            from (select unnest(summaries) as summary from {{ fits }})
        )
    )
    group by position, note.code, note.message
    {#- Each part of a large population has its own notes. A rule is idle only if all say so. #}
    having note.code <> 'rule_never_applies' or count(*) = (select len(summaries) from {{ fits }})
    {%- endif %}
    {%- if route.zones %}
    union all
    {{ popsmith.diagnostic(
        'simulate', none, 'note.message', code_sql='note.code', amount='note.amount',
        table=popsmith.literal(route.zones.table.name), column=popsmith.literal(route.zones.columns[0])
    ) }}
    from (select unnest(zones.notes) as note from {{ fits }})
    {%- endif %}
    {#- Annealing leaves the survey on purpose. #}
    {%- if not route.anneal %}
    union all
    {{ popsmith.diagnostic(
        'simulate', 'unlike_survey',
        popsmith.sentence(
            'The population is unlike the survey in {subject}: their distance is {distance}, where chance',
            'would give {chance}. Name the one as a predictor of the other, or check the rules.',
            subject="concat_ws(' by ', chr(39) || variable || chr(39), chr(39) || other_variable || chr(39))",
            distance='round(total_variation, 3)', chance='round(noise, 3)'
        ),
        table=popsmith.literal(route.drawing.source), column="concat_ws(', ', variable, other_variable)",
        amount='total_variation - noise'
    ) }}
    from {{ fidelity }}
    where is_beyond_noise
    {%- endif %}
{%- endmacro %}
