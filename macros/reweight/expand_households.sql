{% macro expand_households(relation, weights, household_id, by=[], weight='integer_weight', max_persons=200000000) -%}
    {%- set key, count = popsmith.identifier(household_id), popsmith.identifier(weight) -%}
    {%- set by = popsmith.as_list(by) -%}
    {%- do popsmith.require_columns(relation, [household_id]) -%}
    {%- do popsmith.require_columns(weights, ['source_household_id', weight] + by) -%}
    with popsmith_survey as materialized (
        select * from {{ relation }}
    ),

    popsmith_weights as materialized (
        select
            {{ popsmith.identifiers(by) }}
            source_household_id,
            {{ count }},
            row_number() over (order by {{ popsmith.identifiers(by) }} source_household_id) as _popsmith_row
        from {{ weights }}
        where try_cast({{ count }} as double) is distinct from 0
    ),

    drawn as materialized (
        select 1 as zone_id, _popsmith_row as unit_id, try_cast({{ count }} as bigint) as integer_weight, 1 as persons
        from popsmith_weights
        where
            {{ popsmith.refuse(
                'select given from (select ' ~ count ~ ', try_cast(' ~ count ~ ' as double) from popsmith_weights)'
                ~ ' as weights (given, n) where not coalesce(n >= 0 and n % 1 = 0, false)',
                "Column '" ~ weight ~ "' of " ~ weights ~ ' must hold whole numbers, 0 or more, but includes',
                'Round the weights with popsmith.integerise first.'
            ) }}
            and {{ popsmith.refuse(
                'select source_household_id from popsmith_weights except select ' ~ key ~ ' from popsmith_survey',
                weights ~ " names households that are not in column '" ~ household_id ~ "' of " ~ relation,
                'Pass the survey that the weights were made for.'
            ) }}
            and {{ popsmith.refuse_bad_keys('popsmith_survey', key, "column '" ~ household_id ~ "' of " ~ relation) }}
    ),

    copies as (
        {{ popsmith.household_copies('drawn', max_persons | int) }}
    )

    select
        copies.household_id,
        weights.source_household_id,
        {{ popsmith.identifiers(by, 'weights') }}
        survey.*{{ ' exclude (' ~ key ~ ')' if household_id | lower == 'household_id' }}
    from copies
    inner join popsmith_weights as weights on copies.unit_id = weights._popsmith_row
    {#- An inner join that matches nothing would be dropped, and the checks with it. #}
    left join popsmith_survey as survey on weights.source_household_id = survey.{{ key }}
{%- endmacro %}
