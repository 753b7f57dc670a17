{# Warns where corrected values contradict a column of their rows, or the ages in their households. #}
{% macro heaping_diagnostics(heaping, corrected) -%}
    {%- set new, old = popsmith.identifier(heaping.column), popsmith.identifier(heaping.reported) -%}
    {%- set home = 'over (partition by ' ~ popsmith.identifiers(heaping.household).rstrip(', ') ~ ')' -%}
    {%- set table = popsmith.literal(heaping.table_name) -%}
    with labelled as materialized (
        select
            {{ old }} as reported,
            {{ new }} as corrected,
            {%- if heaping.household and not heaping.options.gaps %}
            if(max({{ old }}) {{ home }} <= 130, max({{ old }}) {{ home }} - {{ old }}, null) as reported_gap,
            max({{ new }}) {{ home }} - {{ new }} as corrected_gap,
            {%- else %}
            null::integer as reported_gap,
            null::integer as corrected_gap,
            {%- endif %}
            {{ popsmith.literal(heaping.labels.keys() | list) }}::varchar[] as names,
            [{{ heaping.labels.values() | join(', ') }}]::varchar[] as labels
        from {{ corrected }}
    ),

    entries as not materialized (
        select * exclude (names, labels), unnest(names) as name, unnest(labels) as label from labelled
    ),

    reporters as (
        select name, label, reported as value, count(*) as n from entries group by all
    ),

    arrivals as (
        select name, label, corrected as value, count(*) as n,
            sum(count(*)) over (partition by name, corrected) as everyone
        from entries
        where corrected <> reported
        group by name, label, corrected
    ),

    {#- A label that is common among those who arrive at a value, and all but unknown among those who report it. #}
    strangers as (
        select arrivals.name, sum(arrivals.n) as n
        from arrivals
        inner join (select value, count(*) as n from (select reported as value from labelled) group by all) as present
            on arrivals.value = present.value
        left join reporters
            on arrivals.name = reporters.name and arrivals.value = reporters.value
                and arrivals.label is not distinct from reporters.label
        where arrivals.n >= 5 and arrivals.n / arrivals.everyone * present.n > 10 * (coalesce(reporters.n, 0) + 1)
        group by arrivals.name
        having sum(arrivals.n) >= 15
    ),

    {#- Labels of dependants: nearly all of them are a generation younger than the oldest at home. #}
    dependants as (
        select name, label, count_if(corrected_gap < 15 and reported_gap >= 15) as n
        from entries
        group by name, label
        having count(reported_gap) >= 30 and count_if(reported_gap < 12) < 0.02 * count(reported_gap) and n > 0
        order by n desc, name, label
        limit 1
    )

    {{ popsmith.diagnostic(
        'heaping', 'corrected_value_contradicts_row',
        popsmith.sentence(
            "At least {n} rows of {table} were moved to values of '{column}' that do not go with their '{name}'.",
            'Compute it again under heaping.derived, or hold the moves with heaping.bands or heaping.respect.',
            table=table, column=popsmith.literal(heaping.column)
        ),
        table=table, column='name', amount='n'
    ) }}
    from strangers
    union all
    {{ popsmith.diagnostic(
        'heaping', 'corrected_age_contradicts_household',
        popsmith.sentence(
            "{n} persons of {table} whose '{name}' is {label} are now less than 15 years younger than the oldest",
            'of their household, and were not before. Set heaping.gaps.',
            table=table, label="coalesce(label, 'NULL')"
        ),
        table=table, column='name', amount='n'
    ) }}
    from dependants
{%- endmacro %}
