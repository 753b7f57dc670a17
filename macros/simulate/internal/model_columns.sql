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
    {%- set sent = plan.columns | rejectattr('role') | list -%}
    {%- set read = popsmith.identifiers(sent | map(attribute='name') | list) -%}
    {%- set given_columns = popsmith.identifiers(sent | selectattr('is_given') | map(attribute='name') | list) -%}
    {%- set household = popsmith.identifier(given.household_id) if given.household_id else none -%}
    with popsmith_population as not materialized (
        select * from {{ plan.population_rows }}
    ),

    popsmith_survey as materialized (
        select *{% if weight %} replace ({{ popsmith.opaque(column) }} as {{ column }}){% endif %} from {{ plan.survey_rows }}
    ),

    popsmith_weighted as materialized (
        select
            {{ read }}
            {{ household or 'null' }} as _popsmith_source_household,
            try_cast({{ column or 1 }} as double) as _popsmith_weight
        from popsmith_survey
        {%- if weight %}
        where {{ popsmith.refuse_bad_weights('popsmith_survey', weight, "column '" ~ weight ~ "' of " ~ survey) }}
        {%- endif %}
    ),

    popsmith_respondents as materialized (
        {{ popsmith.numbered_members(
            '(from popsmith_weighted where _popsmith_weight > 0)', read ~ '_popsmith_weight'
        ) }}
    ),

    popsmith_keyed as (
        select *, {{ household or 'null' }} as _popsmith_source_household, 1 as _popsmith_weight
        from popsmith_population
        where {{ popsmith.refuse_bad_keys('popsmith_population', key, "column '" ~ given.key ~ "' of " ~ relation) }}
    ),

    popsmith_members as materialized (
        select *, dense_rank() over (order by {{ given_columns }} true) as _popsmith_profile
        from ({{ popsmith.numbered_members('popsmith_keyed', key) }})
    ),

    popsmith_profiles as (
        select distinct {{ given_columns }} _popsmith_profile as _popsmith_row
        from popsmith_members
        where
            {{ popsmith.refuse_bad_heads(plan, 'popsmith_respondents', survey) }}
            and {{ popsmith.refuse_bad_heads(plan, 'popsmith_members', relation) }}
    ),

    popsmith_draws as materialized (
        {{ popsmith.drawn_rows(plan, 'popsmith_respondents', 'popsmith_profiles', 'popsmith_members') }}
    ),

    popsmith_summaries as materialized (
        {{ popsmith.draw_summaries('popsmith_draws') }}
    ),

    popsmith_result as (
        select members.*, {{ popsmith.drawn_values(plan, ['person']) }}
        from popsmith_members as members
        inner join popsmith_draws as draws on members._popsmith_row = draws._popsmith_row
        {{- popsmith.drawn_joins(plan, ['person'], 'popsmith_respondents', 'popsmith_summaries') }}
    )

    select {{ popsmith.user_columns() }} from popsmith_result
{%- endmacro %}


{# The persons of `source`, numbered by household and then by `order`. Without a household, one is alone. #}
{% macro numbered_members(source, order) -%}
    select
        *,
        if(
            _popsmith_source_household is null, _popsmith_row, min(_popsmith_row) over (partition by _popsmith_source_household)
        ) as _popsmith_household,
        true as _popsmith_is_person
    from (select *, row_number() over (order by _popsmith_source_household, {{ order }}) as _popsmith_row from {{ source }})
{%- endmacro %}
