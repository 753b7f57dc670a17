{% macro require_replicates_alone(weight, weights, household_id) -%}
    {%- if household_id is none or weights is not none or weight is not none -%}
        {%- do exceptions.raise_compiler_error(
            '`replicates` holds the real weights too. Give it with `household_id`, in place of `weights` and `weight`.'
        ) -%}
    {%- endif -%}
{%- endmacro %}


{#
    CTEs, each followed by a comma. popsmith_replicated is like `zone_values`, with `own` holding the
    `zone` group and the `replicate`, which is 0 for the fit itself. Both sides are added up within
    a class before they meet, so no table has a row per household, zone and replicate.
#}
{% macro replicated_values(relation, columns, replicates, household_id, by, type) -%}
    {%- set read -%}
        select
            class_id, {{ popsmith.group_struct(by) }},
            _popsmith_zone.factor, _popsmith_zone.factors, _popsmith_zone.effect
        from (
            select class_id, _popsmith_zone, unnest(_popsmith_zone.levels)
            from (select class_id, unnest(zones) as _popsmith_zone from {{ popsmith.spliced_table(replicates) }})
        )
    {%- endset -%}
    popsmith_survey_values as (
        select id, generate_subscripts(vals, 1) as place, unnest(vals) as x
        from ({{ popsmith.column_values(
            relation, columns, none, [], type, more={'id': popsmith.spliced_value(household_id)}
        ) }})
    ),

    popsmith_zone_factors (class_id, zone, factor, factors, effect) as (
        {{ popsmith.spliced_select(read) }}
    ),

    popsmith_members as (
        select class_id, unnest(households, max_depth := 2)
        from ({{ popsmith.spliced_select('select class_id, households from ' ~ popsmith.spliced_table(replicates)) }})
    ),

    popsmith_design as (
        select
            (select len(any_value(factors)) from popsmith_zone_factors)
            // (select len(any_value(weights)) from popsmith_members) as per_survey
    ),

    popsmith_class_values as (
        select class_id, place, x, survey, {{ popsmith.precise_sum('w') }} as w
        from (
            select
                class_id,
                place,
                x,
                unnest(range(len(weights) + 1)) as survey,
                unnest(list_prepend(weight, weights::double[])) as w
            from popsmith_survey_values
            inner join popsmith_members on id = source_household_id
        )
        group by all
    ),

    popsmith_class_factors as (
        select class_id, zone, replicate, {{ popsmith.precise_sum('f') }} as f
        from (
            select
                class_id,
                zone,
                unnest(range(len(factors) + 1)) as replicate,
                unnest(list_prepend(factor, factors::double[])) as f
            from popsmith_zone_factors
        )
        group by all
    ),

    popsmith_replicated as (
        select {'own': {'zone': zone, 'replicate': replicate}, 'place': place} as grp, x, w * f as w
        from (
            select *, (replicate + per_survey - 1) // per_survey as survey
            from popsmith_class_factors
            cross join popsmith_design
            where f <> 0
        )
        inner join popsmith_class_values using (class_id, survey)
    ),

    popsmith_class_shares as (
        select *, f / nullif(overall, 0) as share
        from (
            select
                class_id,
                zone,
                {{ popsmith.precise_sum('factor') }} as f,
                {{ popsmith.precise_sum('factor * effect') }} as own_effect
            from popsmith_zone_factors
            group by all
        )
        inner join (
            select
                class_id,
                {{ popsmith.precise_sum('factor') }} as overall,
                {{ popsmith.precise_sum('factor * effect') }} as all_effects
            from popsmith_zone_factors
            group by all
        ) using (class_id)
    ),

    {#-
        A bootstrap gives a household of weight W the variance W². The zone's own W households vary
        too, which adds W. But with the chance W / T, of its T in all, the respondent is one of them.
        The zones' effects add more, as far as they set the group apart from the rest of its stratum.
    #}
    popsmith_inflation as (
        select
            zone,
            greatest(1 + {{ popsmith.precise_sum('added') }} / nullif({{ popsmith.precise_sum('w * w') }}, 0), 0)
                as inflation
        from (
            select
                zone,
                weight * f as w,
                w - 2 * w * w / greatest(weight * overall, weight, 1)
                    + weight * (own_effect * pow(1 - share, 2) + (all_effects - own_effect) * pow(share, 2)) as added
            from popsmith_class_shares
            inner join popsmith_members using (class_id)
        )
        group by zone
    ),
{%- endmacro %}


{#
    The fit's rows of the CTE popsmith_estimates, which is made from popsmith_replicated and has the
    `keys` beside `own`. Adds a standard error and a 90% interval for each of `measures`, which maps
    a column to the least and greatest value that it can have.
#}
{% macro with_intervals(keys, measures) -%}
    {%- set cell = "row(own.zone, " ~ keys | join(', ') ~ ")" -%}
    with fitted as (
        select {{ cell }} as cell, * from popsmith_estimates where own.replicate = 0
    ),

    by_survey as (
        select
            fitted.cell,
            {%- for name in measures %}
            avg(refitted.{{ name }} - fitted.{{ name }}) as {{ name }}_shift,
            avg(pow(refitted.{{ name }} - fitted.{{ name }}, 2)) as {{ name }}_square,
            {%- endfor %}
            (refitted.own.replicate - 1) // per_survey as survey
        from (select {{ cell }} as cell, * from popsmith_estimates where own.replicate > 0) as refitted
        inner join fitted on refitted.cell is not distinct from fitted.cell
        cross join popsmith_design
        group by all
    ),

    variances as (
        select
            cell,
            {%- for name in measures %}
            {{ popsmith.precise_sum(name ~ '_square') }} / count({{ name }}_square) as {{ name }}_variance,
            {{ popsmith.precise_sum('pow(' ~ name ~ '_shift, 2)') }} / count({{ name }}_shift) as {{ name }}_of_survey,
            {%- endfor %}
            {#- The 95th percentile of Student's t, to 0.001 from 5 degrees of freedom. #}
            1.644854 + 1.52377 / count(*) + 1.4202 / pow(count(*), 2) + 0.983 / pow(count(*), 3) as t
        from by_survey
        group by cell
    )

    select
        fitted.* exclude (cell),
        {%- for name, (least, most) in measures.items() %}
        sqrt(abs({{ name }}_variance + (inflation - 1) * {{ name }}_of_survey)) as {{ name }}_se,
        {%- for end, sign, clip, limit in [('lower', '-', 'greatest', least), ('upper', '+', 'least', most)] %}
        if({{ name }}_se is null, null, {{ clip }}(
            fitted.{{ name }} {{ sign }} t * {{ name }}_se, {{ popsmith.literal(limit) }}
        )) as {{ name }}_{{ end }},
        {%- endfor %}
        {%- endfor %}
    from fitted
    left join variances on fitted.cell is not distinct from variances.cell
    left join popsmith_inflation on fitted.own.zone is not distinct from popsmith_inflation.zone
{%- endmacro %}
