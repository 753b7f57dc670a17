{# What the macros that add modelled columns to a population share. `given` has their common arguments. #}
{% macro model_columns(macro_name, kind, relation, survey, given, options) -%}
    {%- set tables = {
        relation | string: popsmith.locate_input(relation), survey | string: popsmith.locate_input(survey)
    } -%}
    {%- set plan = popsmith.ask_python('simulate.plan.macros:plan_model', {
        'kind': kind,
        'options': popsmith.locate_tables(options, tables),
        'tables': {'population': relation | string, 'survey': survey | string},
        'given': given,
        'root': macro_name,
    }, tables) -%}
    {%- if not plan %}{{ return(popsmith.placeholder()) }}{% endif -%}
    {%- set key, weight = popsmith.identifier(given.key), given.weight -%}
    {%- set column = popsmith.identifier(weight) if weight else none -%}
    {%- set step = 'simulate/order/' ~ plan.steps[0].columns -%}
    {%- set household -%}
        {%- if given.household_id -%}
        {{ popsmith.identifier(given.household_id) }} as _popsmith_household,
        _popsmith_household as _popsmith_source_household,
        {%- endif -%}
    {%- endset -%}
    with popsmith_population as not materialized (
        select * from {{ relation }}
    ),

    popsmith_survey as materialized (
        select *{% if weight %} replace ({{ popsmith.opaque(column) }} as {{ column }}){% endif %} from {{ survey }}
    ),

    popsmith_weighted as materialized (
        select
            *,
            {{ household }}
            try_cast({{ column or 1 }} as double) as _popsmith_weight
        from popsmith_survey
        {%- if weight %}
        where {{ popsmith.refuse_bad_weights('popsmith_survey', weight, "column '" ~ weight ~ "' of " ~ survey) }}
        {%- endif %}
    ),

    popsmith_keyed as (
        select *, {{ household }} {{ popsmith.random_key(key) }} as _popsmith_person
        from popsmith_population
        where {{ popsmith.refuse_bad_keys('popsmith_population', key, "column '" ~ given.key ~ "' of " ~ relation) }}
    ),

    {#- Each cell's ranks start at random, or two calls would draw alike in cells of one row. #}
    popsmith_ranked as materialized (
        select
            *,
            row_number() over cell + floor(first(_popsmith_start) over cell * 2147483648)::bigint
                as _popsmith_person_rank
        from (
            select
                *,
                {{ popsmith.uniform('_popsmith_person', step, given.seed) }} as _popsmith_order,
                {{ popsmith.uniform('_popsmith_person', step ~ '/start', given.seed) }} as _popsmith_start
            from popsmith_keyed
        )
        window cell as (partition by {{ popsmith.identifiers(plan.cell) }} true order by _popsmith_order, {{ key }})
    ),
    {{ popsmith.pipeline_ctes(plan) }}
    popsmith_result as (
        select * from {{ plan.population.person }}
    )

    select {{ popsmith.user_columns() }} from popsmith_result
{%- endmacro %}
