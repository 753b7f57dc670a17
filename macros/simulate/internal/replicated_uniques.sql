{# `disclosure_risk`, for a population whose rows each stand for `copies` rows. #}
{% macro replicated_uniques(relation, copies, survey, keys) -%}
    with popsmith_counts as (
        select {{ popsmith.identifiers(keys) }} sum({{ copies }}) as _popsmith_population, 0 as _popsmith_survey
        from {{ relation }}
        group by all
        union all
        select {{ popsmith.identifiers(keys) }} 0, count(*)
        from {{ survey }}
        group by all
    ),

    combinations as (
        select sum(_popsmith_population) as _popsmith_copies, sum(_popsmith_survey) as _popsmith_respondents
        from popsmith_counts
        {%- if keys %}
        group by {{ popsmith.identifiers(keys) }}
        {%- endif %}
    )

    select
        {{ popsmith.literal(keys | join(', ')) }} as keys,
        count(*) as survey_uniques,
        count(*) filter (where _popsmith_copies > 0) as replicated,
        count(*) filter (where _popsmith_copies = 1) as replicated_once,
        replicated / nullif(survey_uniques, 0) as replicated_share,
        coalesce(sum(_popsmith_copies), 0)::bigint as matching_rows
    from combinations
    where _popsmith_respondents = 1
{%- endmacro %}
