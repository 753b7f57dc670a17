{% macro fidelity(relation, survey, categorical=[], continuous=[], weight=none) -%}
    {%- set categorical, continuous = popsmith.as_list(categorical), popsmith.as_list(continuous) -%}
    {%- set columns = categorical + continuous -%}
    {%- set listed = popsmith.identifiers(columns) -%}
    {%- do popsmith.require_columns(relation, columns) -%}
    {%- do popsmith.require_columns(survey, columns + [weight]) -%}
    with popsmith_population as materialized (
        select {{ listed }} 1 as _popsmith_weight from {{ relation }}
    ),

    popsmith_survey as materialized (
        select {{ listed }} try_cast({{ popsmith.identifier(weight) if weight else 1 }} as double) as _popsmith_weight
        from {{ survey }}
        {%- if weight %}
        where
            {{ popsmith.refuse_bad_weights(survey, weight, "column '" ~ weight ~ "' of " ~ survey) }}
            and _popsmith_weight > 0
        {%- endif %}
    ),

    {#- Shares are whole numbers of 1e-15, which add up the same in any order. #}
    shares as materialized (
        {%- for side in ('population', 'survey') %}
        select
            {%- for column in columns %}
            {{ popsmith.identifier(column) }} as value_{{ loop.index }},
            {%- endfor %}
            {%- set share = '(_popsmith_weight * (select 1e15 / ' ~ popsmith.exact_sum('_popsmith_weight')
                ~ ' from popsmith_' ~ side ~ '))::bigint' %}
            {{ share if loop.first else 0 }} as in_population,
            {{ 0 if loop.first else share }} as in_survey
        from popsmith_{{ side }}
        {{ 'union all' if loop.first }}
        {%- endfor %}
    ),

    classes as materialized (
        select
            {%- for column in columns %}
            {%- set value = 'value_' ~ loop.index %}
            {%- if column in continuous %}
            sign({{ value }})::integer * case
                {%- for decile in range(1, 10) %}
                when abs({{ value }}) <= {{ value }}_classes.cuts[{{ decile }}] then {{ decile }}
                {%- endfor %}
                else 10
            end as class_{{ loop.index }},
            {%- else %}
            {{ value }} as class_{{ loop.index }},
            {%- endif %}
            {%- endfor %}
            sum(in_population)::bigint as in_population,
            sum(in_survey)::bigint as in_survey
        from shares
        {%- for column in continuous %}
        cross join ({{ popsmith.value_cuts('popsmith_survey', column, [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9]) }})
            as value_{{ categorical | length + loop.index }}_classes
        {%- endfor %}
        group by all
    ),

    margins as (
        select null::varchar as variable, null::varchar as other_variable, 0 as in_population, 0 as in_survey
        where false
        {%- for column in columns %}
        {%- set first = loop.index %}
        {%- for other in columns[first - 1:] %}
        union all
        select {{ popsmith.literal(column) }}, {{ popsmith.literal(none if loop.first else other) }},
            sum(in_population), sum(in_survey)
        from classes
        group by class_{{ first }}, class_{{ first + loop.index0 }}
        {%- endfor %}
        {%- endfor %}
    ),

    distances as (
        select
            variable,
            other_variable,
            round(sum(abs(in_population - in_survey)) / 2e15, 9) as total_variation,
            round(sqrt(sum(((sqrt(in_population) - sqrt(in_survey)) ** 2)::bigint) / 2e15), 9) as hellinger
        from margins
        group by all
    ),

    largest_gaps as (
        select null::varchar as variable, null::double as gap
        {%- for column in continuous %}
        union all
        select {{ popsmith.literal(column) }}, max(abs(gap))
        from (
            select
                sum(in_population) over earlier / nullif(sum(in_population) over (), 0)
                - sum(in_survey) over earlier / nullif(sum(in_survey) over (), 0) as gap
            from (
                select
                    value_{{ categorical | length + loop.index }} as value,
                    sum(in_population)::bigint as in_population,
                    sum(in_survey)::bigint as in_survey
                from shares
                where value is not null
                group by all
            )
            window earlier as (order by value rows unbounded preceding)
        )
        {%- endfor %}
    )

    select
        distances.*,
        round(gap, 9) as kolmogorov_smirnov,
        (select count(*) from popsmith_population) as rows_compared
    from distances
    left join largest_gaps on distances.variable = largest_gaps.variable and other_variable is null
    order by all
{%- endmacro %}
