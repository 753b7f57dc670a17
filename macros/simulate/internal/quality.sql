{#
    What `function` measures on the rows of a population and a survey. Both have `_popsmith_weight`
    and `_popsmith_household`, which is NULL for a row that stands alone.
#}
{% macro measure_sides(function, population, survey, options) -%}
    with stacked as (
        {%- for side in (population, survey) %}
        select
            {{ popsmith.identifiers(options.categories + options.quantities) }}
            {{ loop.last }} as _popsmith_in_survey,
            if(_popsmith_household is null, 0, dense_rank() over (order by _popsmith_household)) as _popsmith_unit,
            _popsmith_weight::double as _popsmith_weight
        from {{ side }}
        {{ 'union all' if loop.first }}
        {%- endfor %}
    )

    {% call popsmith.udf_rows() %}
    select {{ function }}(
        (
            select list({
                'in_survey': _popsmith_in_survey,
                'household': _popsmith_unit,
                'weight': _popsmith_weight,
                'labels': [{% for name in options.categories %}{{ popsmith.identifier(name) }}::varchar, {% endfor %}]::varchar[],
                'numbers': [
                    {%- for name in options.quantities %}
                    coalesce({{ popsmith.identifier(name) }}::double, 'nan'),
                    {%- endfor %}
                ]::double[]
            })
            from stacked
        ),
        {{ popsmith.literal(tojson(options)) }}
    ) as answer
    {% endcall %}
{%- endmacro %}


{# For `measure_sides`: the survey's persons, or without any its households. #}
{% macro compared_respondents(plan, survey) -%}
    select * from ({{ popsmith.respondents(plan, survey) }})
    where _popsmith_is_person = {{ 'true' if survey.persons else 'false' }}
{%- endmacro %}


{# For `measure_sides`: whole households with about `fidelity_rows` of the simulated population's rows. #}
{% macro sampled_population(route, population) -%}
    {%- set is_built = popsmith.can_read({'population': {'relation': population}}) -%}
    {%- set rows = popsmith.fetch('select count(*) as n from ' ~ population)[0].n if is_built else 0 -%}
    {#- The golden ratio spreads them evenly, and a constant limit lets the scan skip the rest. -#}
    select *, household_id as _popsmith_household, 1 as _popsmith_weight
    from {{ population }}
    where (household_id * 2654435769) & 4294967295 < {{ (2 ** 32 * route.fidelity_rows / (rows or 1)) | int }}
{%- endmacro %}


{# The rows of `disclosure_risk`. Attributes are guessed from `sample`, which has some or all of the population. #}
{% macro disclosure_measures(population, sample, survey, options, has_households) -%}
    {%- set numbers = range(1, options.key_sets | length + 1) -%}
    with
    {%- for keys in options.key_sets %}
    cells_{{ loop.index }} as materialized (
        select *, row_number() over ()::integer as _popsmith_cell
        from (select {{ popsmith.identifiers(keys) }} count(*) as _popsmith_respondents from {{ survey }} group by all)
    ),
    {% endfor %}
    {#- One pass gives each row its combination of every set of keys, or NULL where no respondent has it. #}
    {%- for side, rows in {'population': population, 'survey': survey}.items() %}
    {{ side }}_cells as materialized (
        select
            own._popsmith_household as household,
            {%- for number in numbers %}
            cells_{{ number }}._popsmith_cell as cell_{{ number }},
            {%- endfor %}
        from {{ rows }} as own
        {%- for keys in options.key_sets %}
        {%- set cells = 'cells_' ~ loop.index %}
        left join {{ cells }} on true
            {%- for key in keys %}
            and own.{{ popsmith.identifier(key) }} is not distinct from {{ cells }}.{{ popsmith.identifier(key) }}
            {%- endfor %}
        {%- endfor %}
    ),

    {#- A sum of hashes ignores the members' order. #}
    {{ side }}_households as materialized (
        select
            {%- for number in numbers %}
            sum((hash(cell_{{ number }}) >> 4)::bigint) as signature_{{ number }},
            {%- endfor %}
        from {{ side }}_cells
        group by household
    ),
    {% endfor %}
    {%- for number in numbers %}
    uniques_{{ number }} as (
        select coalesce(n_rows, 0) as n_rows
        from cells_{{ number }}
        left join (select cell_{{ number }} as _popsmith_cell, count(*) as n_rows from population_cells group by 1)
            using (_popsmith_cell)
        where _popsmith_respondents = 1
    ),

    unique_households_{{ number }} as materialized (
        select signature_{{ number }} from survey_households group by all having count(*) = 1
    ),

    replicated_households_{{ number }} as (
        select distinct signature_{{ number }}
        from population_households
        semi join unique_households_{{ number }} using (signature_{{ number }})
    ),
    {% endfor %}
    exposure as materialized (
        {{ popsmith.measure_sides('popsmith_exposure', sample, survey, options) }}
    )
    {%- for keys in options.key_sets %}
    {%- set number = loop.index %}

    {{ 'union all' if not loop.first }}
    select
        {{ popsmith.literal(keys | join(', ')) }} as keys,
        count(*) as survey_uniques,
        count(*) filter (where n_rows > 0) as replicated,
        count(*) filter (where n_rows = 1) as replicated_once,
        replicated / nullif(survey_uniques, 0) as replicated_share,
        coalesce(sum(n_rows), 0)::bigint as matching_rows,
        {%- for name in ('unique_households', 'replicated_households') %}
        {{ '(select count(*) from ' ~ name ~ '_' ~ number ~ ')' if has_households else 'null::bigint' }} as {{ name }},
        {%- endfor %}
        {%- for name in ('most_exposed', 'attribute_disclosure', 'attribute_baseline') %}
        (select {{ name }} from exposure where key_set = {{ number }}) as {{ name }},
        {%- endfor %}
    from uniques_{{ number }}
    {%- endfor %}
{%- endmacro %}
